using System.Numerics;
using Ssisde.Online.Functions;
using Ssisde.Online.Models;
using Ssisde.Online.Regression;
using Ssisde.Online.Volatility;

namespace Ssisde.Online.Refit;

/// <summary>
/// Chooses μ(x), and takes the biases out of its mean reversion. A straight line is fitted first, as an autoregression would be. It
/// decides whether the price reverts at all, and tells how long the steps and blocks are beside the half-life.
/// </summary>
internal sealed class DriftSelection
{
    // Once a block lasts this share of 1/κ, its two moments no longer describe the prices inside it, and no curve can be told from a line.
    private const double LongBlock = 0.5;

    // A step that closes more of the distance to the level than this leaves too little to measure: the half-life is a third of it or less.
    private const double LargestPull = 0.9;

    // Bounce can be told from reversion, at little cost in precision, while a step closes less than this share of the distance.
    private const double SlowPull = 0.15;

    // A real trend takes the price about as far as it says. One that the price has followed for less than this share is none.
    private const double LeastFollowed = 0.25;

    // The quantile of the normal law that finds bounce in one clean feed of 200.
    private const double Normal995 = 2.58;

    private readonly Pane _sum;
    private readonly SubsetSolver _solver;
    private readonly TermSelection _estimate;
    private readonly double _step;

    public DriftSelection(Pane sum, double[] expansions, bool isModelTime, bool isHedgeFitted)
    {
        var (problem, totals, size) = (sum.DriftProblem(), sum.Totals, sum.Basis.Size);
        (_sum, _step) = (sum, totals.StepTime / totals.Time);

        // Block returns that are larger than their realized variance allows, as on smoothed quotes, widen the drift's errors.
        var dispersion = Math.Max(totals.WeightedMoves / totals.WeightedVariance, 1);
        Resolution = Math.Sqrt(dispersion) / problem[0];

        // The problem is triangular, so its first two rows are all that a line has to fit.
        var line = sum.Basis.Library.Monomial(0) | sum.Basis.Library.Monomial(1);
        var lineSolver = BitOperations.PopCount((uint)line) == 2 ? new SubsetSolver(problem[..(2 * (size + 1))], expansions, size) : null;
        var (rate, error) = lineSolver is null ? (0, 0) : Slope(lineSolver, line);

        // Errors follow the squared moves, and a pull makes those larger than the noise where the price is far from its level.
        var (pull, blockTime) = (Math.Clamp(rate * _step, 0, LargestPull), totals.Time / totals.Blocks);
        dispersion *= (2 - pull) / (_step > blockTime / 2 ? 2 + (2 * pull) : 2);
        var steps = _step > 0 ? totals.Time / _step : totals.Blocks;
        var reverts = rate > UnitRoot.Critical(steps, isHedgeFitted) * error * Math.Sqrt(dispersion);
        BlockPull = reverts ? rate * blockTime : 0;
        var isLineOnly = BlockPull > LongBlock || (reverts && pull > LongBlock / 4);
        _solver = isLineOnly ? lineSolver! : new SubsetSolver(problem, expansions, size);
        Terms = new TermSelection(_solver, sum, dispersion, isVolatility: false, isLineOnly ? line : -1);

        // A line's two terms are one claim, which the test has weighed. A fitted hedge makes any form's pull suspect without that test.
        var drift = Terms.Fit().Curve;
        var hasLevel = DriftShape.Attractors(drift, totals.Range).Count > 0;
        if (reverts && (!hasLevel || (!isModelTime && (Terms.Subset & ~line) == 0 && Terms.Subset != line)))
        {
            // A market's level is never exactly zero, so its line keeps the constant however small that is.
            Terms.Impose(line);
        }
        else if ((hasLevel && !reverts && isHedgeFitted) || (!hasLevel && !isModelTime && IsBelied(drift, totals)))
        {
            Terms.Impose(0);
        }

        // A line is measured by its own two moments. The curves' would lean on the extreme prices, where a real market is least like one.
        _estimate = Terms;
        if (reverts && !isLineOnly && (Terms.Subset & ~line) == 0)
        {
            (_solver, _estimate) = (lineSolver!, new TermSelection(lineSolver!, sum, dispersion, isVolatility: false, line));
            _estimate.Follow(Terms);
        }
    }

    public TermSelection Terms { get; }

    /// <summary>The standard error of a constant drift.</summary>
    public double Resolution { get; }

    /// <summary>κ times a block's length, or 0 if the price does not revert.</summary>
    public double BlockPull { get; }

    /// <summary>The chosen form, and what its reversion says about the sampling.</summary>
    public (FittedCurve Drift, ReversionFit Reversion) Fit()
    {
        var (raw, totals) = (_estimate.Fit(), _sum.Totals);
        if (DriftShape.Attractors(raw.Curve, totals.Range) is not [var (level, rate)])
        {
            return (raw, ReversionFit.None);
        }

        Span<double> below = stackalloc double[_sum.Basis.Size], above = stackalloc double[_sum.Basis.Size];
        var reach = DriftShape.Reach(totals.Range);
        _sum.Basis.Evaluate(level - reach, below);
        _sum.Basis.Evaluate(level + reach, above);
        Vectors.AddScaled(below, -1, above);
        var error = _solver.Error(below) / (2 * reach) * Math.Sqrt(Terms.Dispersion);

        // Least squares overstates the rate (Kendall): in the median by (1 + 2φ)/T, or by φ/T where the level is not fitted.
        var signal = Signal(rate * _step);
        var keep = 1 - Math.Min(signal * rate * _step, LargestPull);
        var bias = (BitOperations.PopCount((uint)Terms.Subset) > 1 ? 1 + (2 * keep) : keep) / totals.Time;
        var unbiased = Math.Max((signal * rate) - bias, signal * rate / 2);
        var (exact, margin) = (Exact(unbiased), ModelFacts.IntervalErrors * error);
        var (slowest, fastest) = (Exact(Math.Max(unbiased - margin, 0)), Exact(unbiased + margin));
        return (_estimate.Fit(exact / rate), new ReversionFit(slowest / exact, fastest / exact, signal * exact / unbiased));
    }

    // The weights favour calm prices. Where those are the low ones, as for a volatility index, the climb out of each trough passes for a
    // trend that the price never made. The trend is taken at its weakest, so that growth over a wide range is not held against it.
    private static bool IsBelied(Curve drift, in PaneTotals totals)
    {
        var (low, high) = (drift.At(totals.Range.Low), drift.At(totals.Range.High));
        return low * high > 0 && totals.Move / (Math.MinMagnitude(low, high) * totals.Time) < LeastFollowed;
    }

    private (double Rate, double Error) Slope(SubsetSolver solver, int line)
    {
        solver.Solve(line);
        return (-solver.Weights[1], solver.Error(BitOperations.TrailingZeroCount(_sum.Basis.Library.Monomial(1))));
    }

    // Bounce too slight to call for averaging still passes for reversion. It shows in the correlation of each move with the next, which
    // reversion alone makes −pull/2. This is the share of the ticks' variance that is left without it (Roll's estimator).
    private double Signal(double pull)
    {
        var totals = _sum.Totals;
        var excess = (totals.SingleProducts / totals.SingleVariance) + (pull / 2);
        var hasBounce = pull < SlowPull && _step < SignatureCurve.NoiselessWait && excess * Math.Sqrt(totals.SingleTicks) < -Normal995;
        return hasBounce ? Math.Max(1 + (2 * excess / (1 - (2 * pull)) * totals.SingleVariance / totals.WeightedVariance), 0.5) : 1;
    }

    // A step of Δ closes 1 − e^−κΔ of the distance, which Euler's method reads as κΔ. This is Shoji and Ozaki's local linearisation.
    private double Exact(double rate) => rate * _step > 1e-9 ? -Math.Log(1 - Math.Min(rate * _step, LargestPull)) / _step : rate;
}

/// <summary>What a window tells about its rate of reversion κ.</summary>
/// <param name="Slowest">The lower end of κ's 95% interval, over κ.</param>
/// <param name="Fastest">The upper end, over κ.</param>
/// <param name="VarianceFactor">σ² over the steps' variance per unit of time, which reversion within a step lowers.</param>
internal readonly record struct ReversionFit(double Slowest, double Fastest, double VarianceFactor)
{
    public static ReversionFit None => new(0, 0, 1);
}
