using System.Runtime.CompilerServices;
using Ssisde.Online.Blocks;
using Ssisde.Online.Models;
using Ssisde.Online.State;
using Ssisde.Streaming.Calendar;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Streaming.Cleaning;

/// <summary>
/// Turns one symbol's ticks into samples: time order, trading hours, bad prints, then gaps. The paper's preset takes the path as
/// it is, so only the first two apply. What is dropped is counted. Times rise, except that the sample after a clock was set back
/// is earlier than the one before; it follows a gap. One thread at a time.
/// </summary>
internal sealed class TickCleaner : IPersistent
{
    // Beyond this, powers of the price overflow.
    private const double LargestPrice = 1e24;

    private readonly ReorderBuffer _order;
    private readonly LateTicks? _late;
    private readonly SampleFilter _filter;

    public TickCleaner(ICleaningOptions options, bool isModelTime, SkipCounts skipped, ISampleSink output)
    {
        var usual = new UsualStep(hasShares: !isModelTime && !options.IsDifference);
        _filter = new SampleFilter(options, isModelTime, usual, skipped, output);
        (IsModelTime, Drops) = (isModelTime, _filter.Drops);
        var judgesClock = options.IsRobust && !isModelTime;
        _order = new ReorderBuffer(isModelTime ? 0 : options.Reorder.TotalSeconds, judgesClock ? usual : null, Drops);
        _late = judgesClock ? new LateTicks(usual, _order, Drops) : null;
    }

    public bool IsModelTime { get; }

    public DropMonitor Drops { get; }

    /// <summary>The time of the latest tick that is believed, which runs ahead of the samples; not finite before there is one.</summary>
    public double Clock => _order.Clock;

    /// <inheritdoc cref="PathHistory.Price"/>
    public double Price => _filter.Path.Price;

    /// <inheritdoc cref="PathHistory.IsPositive"/>
    public bool IsPositive => _filter.Path.IsPositive;

    /// <inheritdoc cref="PathHistory.GapVariance"/>
    public double GapVariance => _filter.Path.GapVariance;

    public TradingYear Year => _filter.Path.Year;

    /// <summary>The days, years and percentages in which the symbol's model is put into words.</summary>
    public MarketUnits Units => new(Year.SecondsPerDay, Year.SecondsPerYear, IsPositive);

    /// <inheritdoc cref="SampleFilter.Split"/>
    public double Split => _filter.Split;

    /// <inheritdoc cref="SampleFilter.Pace"/>
    public double? Pace => _filter.Pace;

    /// <summary>Takes a tick, and passes on the samples that it settles.</summary>
    public void Add(Timestamp timestamp, double price) => Add(timestamp.Seconds, timestamp.IsModelTime, price);

    /// <inheritdoc cref="Add(Timestamp, double)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double time, bool isModelTime, double price)
    {
        Drops.Arrive();
        if (isModelTime != IsModelTime || !double.IsFinite(time))
        {
            Drops.Drop(SkipReason.BadTime, double.NaN);
        }
        else if (!(Math.Abs(price) <= LargestPrice))
        {
            Drops.Drop(SkipReason.BadPrice, time);
        }
        else if (time > _order.Released)
        {
            if (_late is not null && _late.OnTime(time, price))
            {
                SetClockBack(_late.Held, isTold: false);
            }

            _order.Add(time, price);
            if (_order.HasNews)
            {
                Release(_order.Due);
            }
        }
        else
        {
            AddLate(time, price);
        }
    }

    /// <summary>Takes a row that could not be read as a tick.</summary>
    public void Skip(SkipReason reason)
    {
        if (reason.IsFault())
        {
            Drops.Arrive();
            Drops.Drop(reason, double.NaN);
        }
        else
        {
            Drops.Count(reason);
        }
    }

    /// <summary>Passes on what is held, and completes the output.</summary>
    public void Finish()
    {
        _late?.EndRun();
        Flush();
        _filter.Finish();
    }

    public void Persist(StateArchive archive)
    {
        archive.Stage("order", _order);
        _filter.Persist(archive);
        if (_late is not null)
        {
            archive.Stage("late", _late);
        }
    }

    private void AddLate(double time, double price)
    {
        if (time == _order.Released)
        {
            Drops.SameTime(time);
        }
        else if (_late is null)
        {
            Drops.Drop(SkipReason.Late, time);
        }
        else if (_late.Add(time, price))
        {
            SetClockBack(_late.Held, isTold: true);
        }
    }

    private void SetClockBack(List<Sample> ticks, bool isTold)
    {
        Flush();
        var (before, after) = (Clock, ticks.Min(tick => tick.Time));
        _filter.Restart(after);
        _order.Restart(after);
        if (isTold)
        {
            Drops.Changed?.Invoke(new FeedReport(FeedState.SetBack, SkipReason.Late, 0, 0, before - after));
        }

        ticks.ForEach(tick => _order.Add(tick.Time, tick.Price));
        ticks.Clear();
        Release(_order.Due);
    }

    private void Flush()
    {
        _order.Settle();
        Release(double.PositiveInfinity);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Release(double due)
    {
        while (_order.TryTake(due, out var time, out var price))
        {
            _filter.Add(new Sample(time, price));
        }

        _order.Gather(!_filter.IsHolding);
    }
}
