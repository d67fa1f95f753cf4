using System.Runtime.CompilerServices;
using Ssisde.Online.Blocks;
using Ssisde.Online.State;

namespace Ssisde.Online.Volatility;

/// <summary>
/// Cuts samples into blocks and measures their volatility through quote noise and jumps, at a scale chosen from the feed.
/// </summary>
internal sealed class RobustBlocks(Extent length, bool isModelTime) : IBlockBuilder
{
    // A block of no given length holds at least this many samples, cells and, in clock time, seconds.
    private const int FewestTicks = 20;
    private const int FewestCells = 4;
    private const double FewestSeconds = 10;

    // It also waits for this many changes of a price that mostly stands still, but for no more than this many seconds.
    private const int FewestMoves = 5;
    private const double LongestWait = 300;

    // Ticks without noise need no more than this many seconds, so a close is a block. The first takes enough of them to start σ from.
    private const double LongestBlock = 3600;
    private const int FewestOpeningTicks = 8;

    // The jump share looks back over about 200 blocks.
    private const double ShareKeep = 0.995;

    private readonly bool _hasLength = length != default;
    private readonly RollingVolatility _volatility = new();
    private ScaleChooser _chooser = new(isModelTime);
    private TrendTest _trend;
    private JumpSplit _jumps;
    private Variation _variation;
    private CloseClock _closes;
    private OpenBlock _open;
    private OpenCell _cell;
    private Cell _lastCell;
    private double _time = double.NaN;
    private double _price;
    private double _recentJumps;
    private double _recentTotal;
    private double _excess;

    /// <summary>The rolling σ², or 0 before there is one.</summary>
    private double Rolling => _volatility.Variance > 0 ? _volatility.Variance : 0;

    private ref readonly Scale Scale => ref _chooser.Scale;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(in Sample sample, out Block block)
    {
        if (sample.AfterGap || double.IsNaN(_time))
        {
            return Restart(sample, out block);
        }

        var span = sample.Time - _time;
        _open.Add(_price, sample.Price, span);
        _cell.Add(sample.Time, sample.Price);
        (_time, _price) = (sample.Time, sample.Price);

        // A trend lifts the curve's coarse end just as smoothed quotes do, so the curve does not see it.
        if (_trend.Drift == 0)
        {
            _chooser.Add(sample, span);
        }

        var closesCell = Scale.Fills(_cell.Ticks, _time - _cell.Start, isModelTime);
        var isChoiceDue = _chooser.IsDue(span, out var fade);
        Unsafe.SkipInit(out block);
        return (closesCell || isChoiceDue || _hasLength) && Advance(sample, closesCell, isChoiceDue ? fade : null, out block);
    }

    public bool Flush(out Block block)
    {
        if (_cell.Ticks > 0)
        {
            TakeStep();
        }

        var any = _open.Ticks > 0;
        block = any ? Close(isCutShort: true) : default;
        return any;
    }

    public void Persist(StateArchive archive)
    {
        _chooser.Persist(archive);
        archive.Stage("volatility", _volatility);
        archive.Stage("trend", ref _trend);
        archive.Stage("jumps", ref _jumps);
        archive.Stage("variation", ref _variation);
        archive.Stage("open", ref _open);
        archive.Stage("cell", ref _cell);
        _lastCell = archive.Record("lastCell", _lastCell);
        archive.Value("time", ref _time);
        archive.Value("price", ref _price);
        archive.Value("recentJumps", ref _recentJumps);
        archive.Value("recentTotal", ref _recentTotal);
        archive.Stage("closes", ref _closes);
        archive.Value("excess", ref _excess);
    }

    /// <summary>What most samples do not need. <paramref name="fade"/> is given when a choice of scale is due.</summary>
    private bool Advance(in Sample sample, bool closesCell, double? fade, out Block block)
    {
        if (closesCell)
        {
            TakeStep();
        }

        if (fade is { } factor)
        {
            ChooseScale(sample, factor);
        }

        var isFull = length.Count > 0 ? _open.Ticks >= length.Count
            : length.Duration > 0 ? _time - _open.Start >= length.Duration * (1 - 1e-9)
            : closesCell && (_open.Ticks >= FewestTicks ? HoldsEnough() : IsSlowAndDone());
        if (isFull)
        {
            if (_open.Ticks >= FewestTicks && Rolling > 0 && _chooser.FollowPace((_time - _open.Start) / _open.Ticks, _time, _price))
            {
                SetAside();
            }

            block = Close(isCutShort: false);
        }
        else
        {
            Unsafe.SkipInit(out block);
        }

        return isFull;
    }

    private bool Restart(in Sample sample, out Block block)
    {
        var closed = Flush(out block);
        if (sample.AfterSplit && sample.Price / _price is > 0 and < double.PositiveInfinity and var factor)
        {
            _volatility.Rescale(factor);
            _jumps.Rescale(factor * factor);
            _chooser.Rescale(factor);
            (_recentJumps, _recentTotal) = (_recentJumps * factor * factor, _recentTotal * factor * factor);
        }

        (_time, _price, _trend) = (sample.Time, sample.Price, default);
        _open = new OpenBlock(_time, _price, afterGap: true);
        (_cell, _lastCell) = (new OpenCell(_time, _price), new Cell(1, _price, _time, 0));
        _chooser.Restart(_time, _price);
        _jumps.Restart();
        return closed;
    }

    // The first block also waits for the first choice of scale, and so does that after a change of pace.
    private bool HoldsEnough() =>
        _variation.Steps >= FewestCells && (_chooser.HasChosen || (Rolling > 0 && !_chooser.HasAveraged))
        && (isModelTime || _time - _open.Start >= (_open.Moves >= FewestMoves ? FewestSeconds : LongestWait));

    private bool IsSlowAndDone() =>
        _time - _open.Start >= LongestBlock && !isModelTime && !Scale.IsAveraged && (Rolling > 0 || _open.Ticks >= FewestOpeningTicks);

    private void TakeStep()
    {
        var cell = _cell.Close(_time);
        if (CloseClock.IsWholeDays(cell.Span) && cell.Count == 1 && !isModelTime)
        {
            var counted = _closes.Count(cell.Span);
            (_excess, cell.Span) = (_excess + cell.Span - counted, counted);
        }

        _jumps.Add(ref _variation, _lastCell.StepTo(cell, _trend.Drift), _cell, _trend.Drift, Rolling);
        var hadTrend = _trend.Drift != 0;
        if (Scale.IsAveraged || hadTrend)
        {
            _trend.Add(_cell.Move, cell.Span);
        }

        if (hadTrend && _trend.Drift == 0)
        {
            _chooser.Restart(_time, _price);
        }

        (_lastCell, _cell) = (cell, new OpenCell(_time, _price));
    }

    private void ChooseScale(in Sample sample, double fade)
    {
        var (before, signal, sums) = (Scale.Count, _chooser.Choose(sample, fade), _variation.Diffusion);
        if (Scale.Count > before && 2 * Scale.Noise * Scale.Noise * sums.NoiseGain > sums.Coarse)
        {
            SetAside();
        }

        // Single ticks were taken as free of noise, which now proves wrong.
        if (signal != 1)
        {
            _volatility.Correct(signal);
        }

        if (Scale.IsUnresolved)
        {
            _volatility.Forget();
        }

        _jumps.Rescale(Scale.Count / before);
    }

    // The block's steps so far may hold little but quote noise.
    private void SetAside() =>
        (_variation.Steps, _variation.Unmeasured, _variation.Diffusion) = (0, _variation.Unmeasured + _variation.Diffusion.Span, default);

    private Block Close(bool isCutShort)
    {
        var (block, sums) = (_open.Close(_time, _price), _variation.Diffusion);
        var isByTick = _variation.Steps == block.Ticks;
        var signal = isByTick ? _chooser.Signal(_variation, block.Dt / block.Ticks) : 1;
        var diffusion = signal * sums.Variance;
        (block.Excess, block.SerialProducts) = (_excess, isByTick && signal == 1 ? _variation.SerialProducts : double.NaN);

        // A cell that is cut short has the variance of half the one before in next to no time, so alone it says nothing of σ.
        var isStub = isCutShort && Scale.IsAveraged && _variation.Steps < 2;
        if (sums.Span > 0 && !Scale.IsUnresolved && !isStub)
        {
            // Averaging lags, so a move in the block's last ticks is hardly in its steps yet. A diffusion never reaches this bound.
            var (rate, move) = (diffusion / sums.Span, block.Dx - _variation.JumpDx - (_trend.Drift * block.Duration));
            block.DegreesOfFreedom = sums.Degrees(Rolling > 0 ? Rolling : rate, Scale.Noise);
            block.Step = sums.Step(_variation.Steps);
            var least = move * move / (4 * _variation.Steps * block.Duration);
            _volatility.Add(Math.Max(rate, least), block.DegreesOfFreedom, block.MeanX);
            _volatility.MoveTo(_price);
        }

        // The diffusion goes on during a jump's steps, and takes its share of them.
        var hidden = Math.Clamp(Rolling * (block.Duration - sums.Span - _variation.Unmeasured), 0, _variation.Jumps);
        var total = diffusion + (Rolling * _variation.Unmeasured) + _variation.Jumps;
        var isMeasured = (_variation.Steps > 0 || Rolling * _variation.Unmeasured > 0) && !Scale.IsUnresolved;
        block.Variance = isMeasured ? total : double.NaN;
        (block.JumpVariance, block.JumpDx) = (_variation.Jumps - hidden, _variation.JumpDx);
        (_recentJumps, _recentTotal) = ((ShareKeep * _recentJumps) + block.JumpVariance, (ShareKeep * _recentTotal) + total);
        block.Sigma = Math.Sqrt(_volatility.Variance);
        var (error, doubt) = (_volatility.RelativeError, Scale.Doubt);
        block.SigmaError = block.Sigma / 2 * Math.Sqrt((error * error) + (doubt * doubt));
        (block.Noise, block.JumpShare) = (Scale.Noise, _recentJumps / _recentTotal);
        (_open, _variation, _excess) = (new OpenBlock(_time, _price, afterGap: false), default, 0);
        return block;
    }
}
