using Ssisde.Online.Blocks;
using Ssisde.Online.Models;
using Ssisde.Online.Paper;
using Ssisde.Online.State;
using Ssisde.Online.Volatility;

namespace Ssisde.Online.Drift;

/// <summary>
/// Learns the drift block by block: the paper's ODE predicts, and the Q increment, which is normal with mean (μ/σ)Δt and
/// variance Δt, updates. Where the refit has found a drift g(x) that depends on the price, the ODE's solution is g plus a
/// remainder that follows σ(x), and the filter learns the remainder. The update is Kalman's, on Girsanov's likelihood.
/// </summary>
/// <param name="initialDrift">A starting value with no error, or null to start from ignorance.</param>
internal sealed class DriftFilter(double? initialDrift) : INoiseRecovery
{
    // Real moves have fat tails, so one block counts as this many standard deviations at most: it takes several to show a drift.
    private const double MostDeviations = 3;

    // The prices of a window span about five of their standard deviations.
    private const double DeviationsInRange = 5;

    // A curved drift may lack two terms that are there but too small to select, each worth the variance of a constant drift.
    private const double UnseenTerms = 2;

    // Euler's step is trusted to halve or double the drift, and no more.
    private const double LargestFactor = 2;

    // A drift that breaks is expected to change by about two errors of one block's reading, which is four variances.
    private const double BreakVariances = 4;

    // Memories five times apart cover every pace of change. A drift is hard to see, so most belief starts with the one that never changes.
    private static readonly (double Memory, double Prior)[] Speeds = [(100_000, 0.7), (100, 0.15), (20, 0.09), (4, 0.06)];

    private readonly AdaptiveMean _remainder = new(Speeds);
    private SdeModel? _model;
    private bool _hasShape;
    private double _sigma;
    private double _x = double.NaN;

    public void Recover(ref Block block, ReadOnlySpan<Sample> path)
    {
        Predict(block.X);
        if (!(block.Sigma > 0))
        {
            return;
        }

        if (!_remainder.IsKnown && initialDrift is { } known)
        {
            _remainder.Start(known, 0);
        }

        var move = block.Dx - block.JumpDx;

        // A single step's mean price holds half of its own move, and its σ much of its size, which would discount crashes.
        var reading = (move / block.Duration) - Shape(block.Ticks == 1 ? block.X : block.MeanX);
        var expected = ExpectedSigma(block);
        var sigma = block.Ticks == 1 && !block.AfterGap && _sigma > 0 ? _sigma : expected;
        (var variance, _sigma) = (sigma * sigma / block.Duration, expected);

        // Steps that pass for jumps may be the start of a wilder spell that σ has yet to follow, so such a block weighs as it moved.
        if (block is { JumpVariance: > 0, Variance: > 0, Ticks: > 1 })
        {
            variance = Math.Max(variance, block.Variance / (block.Duration * block.Duration));
        }

        var leastError = _remainder.IsKnown ? (reading - _remainder.Mean) / MostDeviations : 0;
        _remainder.Add(new Normal(reading, Math.Max(variance, leastError * leastError)));
        block.Drift = Shape(block.X) + _remainder.Mean;
        block.DriftError = Math.Sqrt((_remainder.Error * _remainder.Error) + ShapeVariance(block.X));

        // ΔB^Q = ΔX/σ and ΔB^P = ΔB^Q − (μ/σ)Δt
        block.DBQ = move / block.Sigma;
        block.DBP = block.DBQ - (block.Drift / block.Sigma * block.Duration);
    }

    public void Adopt(SdeModel model)
    {
        var before = _hasShape ? _model!.Mu.Subset : 0;
        Use(model);
        if (_remainder.IsKnown && before != (_hasShape ? model.Mu.Subset : 0))
        {
            // What was learnt about one shape's remainder says nothing about another's.
            _remainder.Start(_hasShape ? 0 : model.DriftAt(Inside(_x)), model.Facts.DriftResolution * model.Facts.DriftResolution);
        }
        else if (_remainder.IsKnown && _hasShape)
        {
            // The model has taken in the same past as the steadiest track, so nothing of that past remains.
            _remainder.Transform(1, -_remainder.LongRun, 1);
        }
    }

    public void Persist(StateArchive archive)
    {
        archive.Stage("remainder", _remainder);
        archive.Value("sigma", ref _sigma);
        archive.Value("x", ref _x);
        Use(SdeModel.Persist(archive, "model", _model));
    }

    // A σ that is too low by chance, as the first ones can be by far, would give its block a weight that hours do not outweigh.
    // An estimate s² on ν degrees leaves σ² a mean of s²·ν/(ν − 2), which is about s² + 4·se(s)².
    private static double ExpectedSigma(in Block block) =>
        block.SigmaError > 0 ? Math.Sqrt((block.Sigma * block.Sigma) + (4 * block.SigmaError * block.SigmaError)) : block.Sigma;

    private void Use(SdeModel? model)
    {
        _model = model;
        _hasShape = model is { DriftSource: DriftSource.Data }
            && model.Mu.Curve.JetAt(model.Facts.Range.Middle) is { First: not 0 } or { Second: not 0 };
    }

    private double Shape(double x) => _hasShape ? _model!.DriftAt(Inside(x)) : 0;

    // A fitted curve means little beyond the prices that its window saw.
    private double Inside(double x) => Math.Clamp(x, _model!.Facts.Range.Low, _model.Facts.Range.High);

    // A fitted slope adds (σ²/T)·z², z being the price's distance from the window's middle in standard deviations.
    private double ShapeVariance(double x)
    {
        if (!_hasShape)
        {
            return 0;
        }

        var facts = _model!.Facts;
        var z = DeviationsInRange * (x - facts.Range.Middle) / (facts.Range.High - facts.Range.Low);
        var isLine = _model.Mu.Curve.JetAt(facts.Range.Low).Second == 0;
        var variance = facts.DriftResolution * facts.DriftResolution * ((z * z) + (isLine ? 0 : UnseenTerms));

        // That leans on the window's calmest stretch. A pull is never surer than its rate, wherever that was learnt.
        var pullError = facts.FastestRate > 1 ? Shape(x) * (facts.FastestRate - 1) / ModelFacts.IntervalErrors : 0;
        return Math.Max(variance, pullError * pullError);
    }

    private void Predict(double x)
    {
        if (_model is not null && _model.Sigma.Curve.JetAt(Inside(_x)) is { Value: > 0, First: not 0 } sigma)
        {
            // The step is linear in μ, so a unit drift gives its factor.
            var factor = Math.Clamp(DriftOde.Step(1, sigma, x - _x), 1 / LargestFactor, LargestFactor);
            _remainder.Transform(factor, 0, factor);
        }

        _x = x;
    }

    private readonly struct Normal(double value, double variance) : IReading
    {
        public double Value => value;

        public double Variance => variance;

        public double AfterChange(double before) => before + (BreakVariances * variance);

        public double Surprise(in Track before, double meanAfter) => (value - before.Mean) * (value - meanAfter) / (2 * variance);
    }
}
