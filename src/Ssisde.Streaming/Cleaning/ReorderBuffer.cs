using System.Numerics;
using System.Runtime.CompilerServices;
using Ssisde.Online.Blocks;
using Ssisde.Online.Detection;
using Ssisde.Online.State;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Streaming.Cleaning;

/// <summary>
/// Puts ticks in time order, keeping the last price of each instant. A tick waits until the feed's clock is a window past it,
/// so one from the far future waits here until it is thrown out.
/// </summary>
internal sealed class ReorderBuffer(double window, UsualStep? usual, DropMonitor drops) : IPersistent
{
    private const int Capacity = 4096;

    // A tick ahead of the clock is absurd once this many arrivals have gone in before it.
    private const int MostOvertakings = 16;

    // On a feed whose step is this many windows, as on bars, no tick overtakes another, and waiting would only delay it.
    private const double SlowFeed = 20;

    // No more ticks than this are gathered to be taken together, which keeps the ring small.
    private const int Batch = 16;

    private FeedClock _clock = new(window, usual);
    private (double Time, double Price)[] _ring = new (double, double)[8];
    private int _head;
    private int _count;
    private int _overtakings;
    private double _cellEnd = double.NegativeInfinity;

    public double Window => window;

    /// <summary>The latest time that is believed; minus infinity before there is one.</summary>
    public double Clock => _clock.Time;

    /// <summary>The time of the latest tick that was taken. It is too late for any up to that.</summary>
    public double Released { get; private set; } = double.NegativeInfinity;

    /// <summary>The time up to which ticks have waited long enough.</summary>
    public double Due
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _clock.Step > SlowFeed * window || usual is { HasBars: true } ? _clock.Time : _clock.Time - window;
    }

    /// <summary>
    /// False until the first tick that may close a detector's cell is due. Nothing is decided before that one, and taking a cell's
    /// ticks together is far quicker than asking at each arrival how many are due.
    /// </summary>
    public bool HasNews
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Due >= _cellEnd || _count >= Batch;
    }

    public bool IsInLatestLeap(double time) => _clock.IsInLatestLeap(time);

    /// <summary>Takes a tick that is later than <see cref="Released"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double time, double price)
    {
        _clock.Add(time, price);
        if (_count == _ring.Length)
        {
            Grow();
        }

        if (_count == 0 || time > At(_count - 1).Time)
        {
            At(_count++) = (time, price);
            _overtakings = time > _clock.Time ? _overtakings : 0;
        }
        else
        {
            Insert(time, price);
        }
    }

    /// <summary>Takes the earliest tick if it is due, or if there is no room for it to wait.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTake(double due, out double time, out double price)
    {
        (time, price) = At(0);
        if (_count == 0 || (time > due && _count < Capacity))
        {
            return false;
        }

        (_head, _count, Released) = ((_head + 1) & (_ring.Length - 1), _count - 1, time);
        return true;
    }

    /// <summary>Sets whether the ticks of the present cell are gathered, or each is news because a later stage waits for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Gather(bool gathers) => _cellEnd = gathers && window > 0
        ? (Math.Floor(Released / ChangeDetector.CellSeconds) + 1) * ChangeDetector.CellSeconds
        : double.NegativeInfinity;

    /// <summary>Believes every tick that none has contradicted, when no more will come on this clock.</summary>
    public void Settle()
    {
        if (_overtakings > 0)
        {
            DropAbsurd();
        }

        _clock.Set(_count > 0 ? Math.Max(_clock.Time, At(_count - 1).Time) : _clock.Time);
    }

    /// <summary>Starts again from an earlier time, once every tick has been taken.</summary>
    public void Restart(double time)
    {
        _clock.Set(time);
        Released = _cellEnd = double.NegativeInfinity;
    }

    public void Persist(StateArchive archive)
    {
        List<Sample> waiting = [.. Enumerable.Range(0, _count).Select(i => new Sample(At(i).Time, At(i).Price))];
        archive.Records("waiting", waiting);
        if (archive.IsLoading)
        {
            _ring = new (double, double)[Math.Max(BitOperations.RoundUpToPowerOf2((uint)waiting.Count), (uint)_ring.Length)];
            waiting.ConvertAll(sample => (sample.Time, sample.Price)).CopyTo(_ring);
            (_head, _count) = (0, waiting.Count);
        }

        _clock.Persist(archive);
        Released = archive.Value("released", Released);
        archive.Value("cellEnd", ref _cellEnd);
        archive.Value("overtakings", ref _overtakings);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref (double Time, double Price) At(int index) => ref _ring[(_head + index) & (_ring.Length - 1)];

    private void Insert(double time, double price)
    {
        var index = _count;
        while (index > 0 && At(index - 1).Time > time)
        {
            index--;
        }

        var overtakes = index < _count && _clock.IsAhead(At(_count - 1).Time);
        if (index > 0 && At(index - 1).Time == time)
        {
            At(index - 1) = (time, price);
            drops.SameTime(time);
        }
        else
        {
            for (var i = _count++; i > index; i--)
            {
                At(i) = At(i - 1);
            }

            At(index) = (time, price);
        }

        if (overtakes && ++_overtakings > MostOvertakings)
        {
            DropAbsurd();
        }
    }

    private void DropAbsurd()
    {
        for (_overtakings = 0; _count > 0 && _clock.IsAhead(At(_count - 1).Time); _count--)
        {
            drops.Drop(SkipReason.AbsurdTime, At(_count - 1).Time);
        }
    }

    private void Grow()
    {
        var larger = new (double, double)[_ring.Length * 2];
        for (var i = 0; i < _count; i++)
        {
            larger[i] = At(i);
        }

        (_ring, _head) = (larger, 0);
    }
}
