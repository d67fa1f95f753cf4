using System.Runtime.CompilerServices;
using Ssisde.Online.State;

namespace Ssisde.Online.Detection;

/// <summary>
/// Looks at one scale for any window of n steps with Σz² ≥ Factor²·n + Excess·φ. The first term makes a change large, the
/// second makes it significant. The windows are found by CUSUMs (Page, 1954), several at once as in Lorden (1971).
/// </summary>
internal struct RiseTest : IPersistent
{
    // A CUSUM for each of several sizes, so that the long window of a small change cannot dilute a large one that follows it.
    private const int Sizes = 4;
    private const double SmallestSquare = Change.Faint * Change.Faint;

    // The steps from which a window's range says something about bounce, and from which a run can be called straight.
    private const double FewestRangeSteps = 8;
    private const double FewestStraightSteps = 4;

    // A window is one sudden move if its net move holds over half of its squared steps, and the other steps under a quarter of its z².
    private const double SuddenStraightness = 0.5;
    private const double SuddenRemainder = 0.25;

    // Range²/ΣΔx² is above this for most random walks, and below it for a price that only swings to and fro.
    private const double WalkRange = 1.5;

    // A run is straight at this share of a straight line's straightness. A random walk of ten steps gets there about once in 100.
    private const double StraightShare = 0.45;

    private Windows _windows;

    // Squared sizes: the faintest that is reported, the least that fires, then steps of about 2.5 times in amplitude.
    // A CUSUM loses little power on a change within that factor of the one that it is tuned to.
    private static ReadOnlySpan<double> SquaredSizes => [SmallestSquare, 1, 6, 36];

    /// <summary>Takes a step and its z².</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Step step, double square, in Baseline baseline, DetectionContext context)
    {
        // The larger sizes' windows lie within the smallest's, so most steps end here.
        if (_windows[0].Count > 0 || square > SmallestSquare * context.Thresholds.Allowance)
        {
            Extend(step, square, baseline, context);
        }
    }

    /// <summary>Restates the open windows for a new baseline, so that a level that has become usual stops counting as large.</summary>
    public void Rescale(double factor)
    {
        foreach (ref var window in _windows)
        {
            window.Rescale(factor);
        }
    }

    /// <summary>Ends the windows that began by a time.</summary>
    public void Forget(double until)
    {
        foreach (ref var window in _windows)
        {
            window = window.Since <= until ? default : window;
        }
    }

    public void Persist(StateArchive archive) => archive.Stages<Excursion>("windows", _windows);

    private readonly void Judge(in Excursion window, double needed, in Baseline baseline, DetectionContext context)
    {
        // Wider bounce swells the steps but takes the price nowhere, so the range must bear the rise out.
        var (allowance, usual) = (context.Thresholds.Allowance, context.Variance);
        var reach = window.Range / Math.Max(Math.Sqrt(allowance * usual * window.Duration), context.LeastMove);
        var size = Math.Min(Math.Sqrt(window.Squares / needed), reach);

        // Range²/ΣΔx² is about 2.5 for a random walk, and falls as 1/n for bounce.
        ref readonly var widest = ref _windows[0];
        size *= widest.Count >= FewestRangeSteps ? Math.Min(widest.Range * widest.Range / widest.Variation, 1) : 1;

        // The signed root of the quasi-likelihood ratio: √(n·(R − 1 − ln R)/φ).
        var ratio = window.Squares / window.Count;
        var sigma = Math.Sqrt(baseline.Upper);
        var score = Math.Sqrt(Math.Max(window.Count * (ratio - 1 - Math.Log(ratio)), 0) / baseline.Dispersion);

        // (ΣΔx)²/ΣΔx² is about 1 for a random walk or a single step, and n for a straight line.
        var straightness = window.Move * window.Move / window.Variation;
        var calmRemainder = Math.Min(SuddenRemainder * window.Squares, allowance * Math.Max(window.Count - 2, 1));
        var isSudden = straightness > SuddenStraightness && window.Rest <= calmRemainder;
        var isStraight = window.Count >= FewestStraightSteps && straightness > 1 + (StraightShare * window.Count);
        var isOldJump = isSudden && window.Count > FewestRangeSteps && window.Latest < SuddenRemainder * window.Squares;
        if ((isOldJump || (isStraight && !isSudden)) && window.Duration > context.LongestJump)
        {
            // The one has been told, and the other is for the drift test to judge.
            return;
        }

        if (isSudden || isStraight)
        {
            // A price that is already on its way back has not jumped that far.
            var move = context.Price - window.From;
            size *= Math.Clamp(move / window.Move, 0, 1);
            context.Found.Offer(new Change(ChangeKind.Jump, size, window.Since, window.From, context.Price, move, score, sigma));
        }
        else
        {
            // Quote noise in this scale's baseline is no part of σ, so the excess is added to the coarse scale's variance.
            var rise = (ratio / (baseline.Precision * baseline.Upper)) - 1;
            var after = Math.Sqrt(usual + (rise * Math.Max(baseline.Upper, usual)));
            var change = new Change(ChangeKind.VolatilityUp, size, window.Since, Math.Sqrt(usual), after, window.Move, score, sigma);
            var firmness = Math.Min(window.Range / Math.Sqrt(WalkRange * window.Variation), 1);
            context.Found.Offer(change with { Distance = window.Range, Firmness = firmness });
        }
    }

    private void Extend(in Step step, double square, in Baseline baseline, DetectionContext context)
    {
        var (allowance, excess) = (context.Thresholds.Allowance, context.Thresholds.Excess * baseline.Tails);
        for (var i = 0; i < Sizes; i++)
        {
            ref var window = ref _windows[i];
            var gain = square - (SquaredSizes[i] * allowance);
            if (gain <= 0 && window.Count == 0)
            {
                continue;
            }

            if (window.Add(step, square, gain, SquaredSizes[i] * excess)
                && (allowance * window.Count) + excess is var needed && window.Squares >= SmallestSquare * needed)
            {
                Judge(window, needed, baseline, context);
            }
        }

        if (_windows[0].Count == 0 && _windows[1].Count + _windows[2].Count + _windows[3].Count > 0)
        {
            _windows = default;
        }
    }

    [InlineArray(Sizes)]
    private struct Windows
    {
        private Excursion _first;
    }
}
