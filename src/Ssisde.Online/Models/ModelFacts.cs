using Ssisde.Online.State;

namespace Ssisde.Online.Models;

/// <summary>What a refit knows about its window besides the two curves.</summary>
internal readonly record struct ModelFacts : IPersistentValue<ModelFacts>
{
    /// <summary>The standard errors that the 95% interval of the rate of reversion reaches to each side.</summary>
    public const double IntervalErrors = 1.96;

    public double Start { get; init; }

    public double End { get; init; }

    /// <summary>The time that the window's blocks cover, without gaps; 0 where the method does not keep it.</summary>
    public double Time { get; init; }

    public PriceRange Range { get; init; }

    public double Mse { get; init; }

    /// <summary>The standard error of a constant drift over the window: about σ/√T.</summary>
    public double DriftResolution { get; init; }

    /// <summary>Under <see cref="DriftSource.Anchor"/>, the ODE's drift at the window's end.</summary>
    public double AnchoredDrift { get; init; }

    /// <summary>The share of the window's quadratic variation that came from jumps.</summary>
    public double JumpShare { get; init; }

    /// <summary>When volatility changes with time beyond what σ(x) explains: its highest level over its lowest. Otherwise 0.</summary>
    public double Wander { get; init; }

    /// <summary>The ends of the 95% interval of the rate of reversion, over that rate. Each is 0 if there is none.</summary>
    public double SlowestRate { get; init; }

    public double FastestRate { get; init; }

    /// <summary>The time between closes, or the like for other feeds. See <see cref="Online.Blocks.Block.Step"/>.</summary>
    public double Step { get; init; }

    /// <summary>What a block's realized volatility is multiplied by to give s(t)·σ(x); 0 for a model without a clock.</summary>
    public double ClockFactor { get; init; }

    public int Blocks { get; init; }

    /// <summary>The subsets of <see cref="SdeModel.Form"/>.</summary>
    public int DriftForm { get; init; }

    public int DiffusionForm { get; init; }

    public DriftSource DriftSource { get; init; }

    public bool IsModelTime { get; init; }

    public ModelFacts Persist(StateArchive archive) => new()
    {
        Start = archive.Value("start", Start),
        End = archive.Value("end", End),
        Time = archive.Value("time", Time),
        Range = archive.Record("range", Range),
        Mse = archive.Value("mse", Mse),
        DriftResolution = archive.Value("driftResolution", DriftResolution),
        AnchoredDrift = archive.Value("anchoredDrift", AnchoredDrift),
        JumpShare = archive.Value("jumpShare", JumpShare),
        Wander = archive.Value("wander", Wander),
        SlowestRate = archive.Value("slowestRate", SlowestRate),
        FastestRate = archive.Value("fastestRate", FastestRate),
        Step = archive.Value("step", Step),
        ClockFactor = archive.Value("clockFactor", ClockFactor),
        Blocks = archive.Value("blocks", Blocks),
        DriftForm = archive.Value("driftForm", DriftForm),
        DiffusionForm = archive.Value("diffusionForm", DiffusionForm),
        DriftSource = archive.Choice("driftSource", DriftSource),
        IsModelTime = archive.Value("isModelTime", IsModelTime),
    };
}
