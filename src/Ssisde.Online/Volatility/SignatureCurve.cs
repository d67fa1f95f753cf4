using System.Runtime.CompilerServices;
using Ssisde.Online.Blocks;
using Ssisde.Online.State;

namespace Ssisde.Online.Volatility;

/// <summary>
/// A feed's recent variance per tick at each level of <see cref="PreAveraging"/>. The curve is flat for a clean diffusion; bounce
/// lifts its fine end, and smoothed quotes lower it. Mean reversion lowers its coarse end, which is no reason to average. It is Andersen,
/// Bollerslev, Diebold and Labys's volatility signature plot.
/// </summary>
internal sealed class SignatureCurve(bool isModelTime) : IPersistent
{
    /// <summary>Seconds. Prices this far apart are closes, beside whose moves a spread is nothing: what comes back is reversion.</summary>
    public const double NoiselessWait = 3600;

    /// <summary>Seconds. A feed that waits this long for a tick is not busy, and may be one of bars.</summary>
    public const double SlowWait = 15;

    // A step counts for at most this many usual ones, so that one jump does not shape the curve for hours.
    private const double Clip = 40;

    // A feed is noisy once its levels are this many standard errors apart, and clean again when they are within the second.
    private const double Significant = 3.5;
    private const double Insignificant = 1.5;

    // Seconds. Rounding and flickering quotes linger for about this long, however many ticks that is.
    private const double ShortestCell = 2;

    // The most of a level's variance that quote noise may make up.
    private const double MostNoise = 0.1;

    // Seconds. In a burst a cell lasts half as long as usual, or this long.
    private const double LongestWait = 10;

    // With fewer steps, a level's variance is off by over 40% and says nothing.
    private const double FewestSteps = 12;

    // Until it has this many ticks, a busy feed in clock time is taken to be noisy.
    private const double Settled = 200;

    // A block of ticks that come this many times faster than usual is no burst, but another kind of feed.
    private const double Outpaced = 16;

    private const double CoarseMemory = 4 * CloseClock.Day;

    private readonly SignaturePoint[] _points = new SignaturePoint[PreAveraging.Levels];
    private PriceSpread _prices;
    private PriceGrid _grid;

    public bool IsCoarse => _grid.IsCoarse;

    public ref PriceSpread Prices => ref _prices;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int level, in CellStep step, double ticks)
    {
        ref var point = ref _points[level];
        var rate = Branchless.IfPositive(step.Variance, 1.0 / 16);
        var variance = point.Usual > 0 ? double.MinNative(step.Variance, Clip * point.Usual) : step.Variance;
        point.Usual = point.Usual > 0 ? point.Usual + ((variance - point.Usual) * rate) : variance;
        point.Variance += variance;
        point.Squares += variance * variance;
        point.NoiseGain += step.NoiseGain;
        point.Ticks += ticks;
        point.Span += step.Span;
        point.Steps++;
    }

    /// <summary>
    /// True if the curve was drawn from bars or slow ticks, and says nothing of ticks that come this soon after each other.
    /// </summary>
    public bool IsOutpaced(double wait) =>
        !IsCoarse && _points[0].Span / _points[0].Steps is >= SlowWait and var usual && usual > Outpaced * wait;

    public void Clear()
    {
        Array.Clear(_points);
        (_prices, _grid) = (default, default);
    }

    /// <summary>Restates the curve for a price whose unit changed by a factor.</summary>
    public void Rescale(double factor)
    {
        var square = factor * factor;
        foreach (ref var point in _points.AsSpan())
        {
            (point.Usual, point.Variance, point.Squares) = (point.Usual * square, point.Variance * square, point.Squares * square * square);
        }

        _prices = default;
        _grid.Rescale(square);
    }

    /// <summary>Lets the past count for less.</summary>
    public void Fade(double factor)
    {
        // Cells of hours need days of memory.
        factor = IsCoarse && _points[0].Span < CoarseMemory ? 1 : factor;
        _prices.Fade(factor);
        foreach (ref var point in _points.AsSpan())
        {
            point = new SignaturePoint(
                point.Usual, point.Variance * factor, point.Squares * factor * factor, point.NoiseGain * factor,
                point.Ticks * factor, point.Span * factor, point.Steps * factor);
        }
    }

    /// <summary>
    /// Single ticks where the curve is flat; otherwise the finest level that noise has left and that agrees with the coarser ones.
    /// </summary>
    public Scale Choose(bool wasNoisy)
    {
        if (!isModelTime && _points[0].Span >= NoiselessWait * _points[0].Steps)
        {
            return Scale.Ticks(doubt: 0);
        }

        var noise = NoiseVariance();
        if (!isModelTime)
        {
            JudgeGrid(noise);
        }

        // Model time has no seconds to tell noise from mean reversion by, so only cells of up to eight ticks judge it.
        var top = Top();
        var judged = isModelTime ? Math.Min(top, 3) : top;
        var isSettled = _points[0].Steps >= Settled;
        var mayBeClean = isModelTime || isSettled || _points[0].Span >= SlowWait * _points[0].Steps;
        if (top == 0 || (mayBeClean && !IsCoarse && Agrees(0, judged, 0, wasNoisy && isSettled ? Insignificant : Significant)))
        {
            // Noise that stays unproven is noise whose estimate came out low, so the doubt is half as much again.
            return Scale.Ticks(doubt: isModelTime || top == 0 ? 0 : 1.5 * (1 - TickSignal()));
        }

        var level = 1;
        while (level < top && (NoiseShare(level, noise) > MostNoise || !IsLongEnough(level, top, noise)))
        {
            level++;
        }

        // In a fast feed's first seconds, no level with enough steps is long enough yet.
        var usual = _points[level].Span / _points[level].Steps;
        var stretch = isModelTime ? 1 : Math.Max(ShortestCell / usual, 1);
        return new Scale((1 << level) * stretch, isModelTime ? 0 : Math.Min(usual * stretch / 2, LongestWait), Math.Sqrt(noise), 0)
        {
            IsCoarse = IsCoarse,
            IsUnresolved = IsCoarse && _grid.Hides(CellVariance(level, noise), isLongest: IsLong(level, isCoarse: true)),
        };
    }

    /// <summary>The share of the variance of single ticks that is not quote noise, or a tenth if it is less.</summary>
    public double TickSignal() => Math.Max(1 - NoiseShare(0, NoiseVariance()), 0.1);

    public void Persist(StateArchive archive)
    {
        archive.Stages<SignaturePoint>("points", _points);
        archive.Stage("prices", ref _prices);
        archive.Stage("grid", ref _grid);
    }

    private int Top()
    {
        var top = 0;
        while (top + 1 < _points.Length && _points[top + 1].Steps >= FewestSteps)
        {
            top++;
        }

        return top;
    }

    /// <summary>Lifts or restores the limit on a cell's length.</summary>
    private void JudgeGrid(double noise)
    {
        var (longest, top, ticks) = (1, Top(), _points[0]);
        while (longest <= top && !IsLong(longest, isCoarse: false))
        {
            longest++;
        }

        _grid.Learn(ticks.Usual);
        if (longest > top)
        {
            return;
        }

        var (cell, span) = (CellVariance(longest, noise), _points[longest].Span / _points[longest].Steps);
        if (_grid.Judge(cell, span, ticks.PerTick, _prices.Variance, ticks.Span))
        {
            // The levels above hold cells of another length from now on.
            _points.AsSpan(longest + 1).Clear();
        }
    }

    private bool IsLong(int level, bool isCoarse) =>
        Cell.IsLong(_points[level].Count + 0.5, _points[level].Span / _points[level].Steps, isCoarse);

    /// <summary>The variance of a cell without its quote noise.</summary>
    private double CellVariance(int level, double noise) =>
        (_points[level].Variance - (noise * _points[level].NoiseGain)) / _points[level].Steps;

    private bool IsLongEnough(int level, int top, double noise) =>
        isModelTime || (IsCoarse ? _grid.IsClearOf(CellVariance(level, noise)) : IsPastSmoothing(level, top));

    // V₀ − V₁ = ω²·(gain₀ − gain₁) per tick, for independent noise of variance ω².
    private double NoiseVariance()
    {
        var (first, second) = (_points[0], _points[1]);
        return Math.Max(0, (first.PerTick - second.PerTick) / ((first.NoiseGain / first.Ticks) - (second.NoiseGain / second.Ticks)));
    }

    private double NoiseShare(int level, double noise) =>
        _points[level].Variance > 0 ? noise * _points[level].NoiseGain / _points[level].Variance : 0;

    private bool IsPastSmoothing(int level, int top) =>
        _points[level].Span >= ShortestCell * _points[level].Steps && Agrees(level, top, 0.05, Insignificant);

    private bool Agrees(int level, int top, double tolerance, double errors)
    {
        var own = _points[level];
        for (var coarser = level + 1; coarser <= top; coarser++)
        {
            // Var ln(V_coarse / V_fine) is about ¾·Σv²/(Σv)² of the coarser level, less the part that the two share.
            var other = _points[coarser];
            var unshared = 1 - (0.9 * other.Steps / own.Steps);
            var error = Math.Sqrt(Math.Max(0.75 * other.Squares / (other.Variance * other.Variance) * unshared, 0));
            var (rise, allowed) = (Math.Log(other.PerTick / own.PerTick), tolerance + (errors * error));
            if (rise > allowed || (rise < -allowed && rise < _prices.Fall(own.PerTick, own.Count, other.Count) - allowed))
            {
                return false;
            }
        }

        return true;
    }
}
