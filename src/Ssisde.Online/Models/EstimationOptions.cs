using Ssisde.Online.Blocks;
using Ssisde.Online.Functions;
using static System.FormattableString;

namespace Ssisde.Online.Models;

/// <summary>Which estimators fill the pipeline's stages.</summary>
public enum Preset
{
    /// <summary>Cleaning, noise-robust volatility, drift from the data and selection by likelihood.</summary>
    Market,

    /// <summary>The paper as published. It needs <see cref="EstimationOptions.InitialDrift"/>.</summary>
    Paper,
}

/// <summary>How the paper's preset finds the coefficient ψ21 of its drift ODE.</summary>
public enum Psi21Method
{
    /// <summary>From σ and its derivatives: the paper's Method 2.</summary>
    Closed,

    /// <summary>By regressing each block's path on its iterated integrals: the paper's Method 1.</summary>
    Regression,
}

/// <summary>How the refit chooses its terms.</summary>
public enum Selector
{
    /// <summary>By penalised likelihood, with standard errors. It may choose no drift.</summary>
    Likelihood,

    /// <summary>By the paper's cross-validated elastic net, on the recovered noise.</summary>
    ElasticNet,
}

/// <summary>How volatility, drift and the model are estimated.</summary>
public sealed record EstimationOptions
{
    /// <summary>
    /// The shortest window, in blocks. A window slides in steps, so it is somewhat longer than the fewest that give a model.
    /// </summary>
    internal const int LeastWindow = 40;

    /// <summary>A window that never slides.</summary>
    internal static readonly Extent WholePath = Extent.FromCount(int.MaxValue);

    private static readonly FunctionLibrary Cubic = FunctionLibrary.Polynomial(3);
    private static readonly FunctionLibrary Quintic = FunctionLibrary.Polynomial(5);

    /// <summary>Which estimators are used.</summary>
    public Preset Preset { get; init; }

    /// <summary>The known drift μ(X₀), or null to learn it from the data.</summary>
    public double? InitialDrift { get; init; }

    /// <summary>How the paper's preset finds ψ21.</summary>
    public Psi21Method Psi21 { get; init; }

    /// <summary>The length of a block, in ticks or time.</summary>
    public Extent Block { get; init; }

    /// <summary>
    /// The length of the refit's sliding window, in blocks (at least 40) or time. Default: 2,000 blocks; 1,000 for the elastic net.
    /// </summary>
    public Extent Window { get; init; }

    /// <summary>How often the model is refitted, in blocks or time. Default: every 50 blocks, or weekly on a slow series.</summary>
    public Extent RefitEvery { get; init; }

    /// <summary>The candidate terms. Default: powers up to x³; up to x⁵ under the paper's preset.</summary>
    public FunctionLibrary? Library { get; init; }

    /// <summary>How terms are chosen. Default: by likelihood; by the elastic net under the paper's preset.</summary>
    public Selector? Selector { get; init; }

    /// <summary>True for a spread whose hedge ratio was fitted to the same prices, which makes chance look more like reversion.</summary>
    internal bool IsHedgeFitted { get; init; }

    internal FunctionLibrary EffectiveLibrary => Library ?? (Preset == Preset.Paper ? Quintic : Cubic);

    internal bool UsesElasticNet => Selector is { } chosen ? chosen == Models.Selector.ElasticNet : Preset == Preset.Paper;

    internal Extent EffectiveWindow => Window != default ? Window : Extent.FromCount(UsesElasticNet ? 1000 : 2000);

    internal Extent EffectiveRefitEvery => RefitEvery != default ? RefitEvery : Extent.FromCount(50);

    /// <summary>All that shapes saved state, as a text that is the same from run to run and release to release.</summary>
    internal string Fingerprint =>
        Invariant($"preset={Preset};mu0={InitialDrift};psi21={Psi21};block={Block};window={EffectiveWindow};")
        + Invariant($"refit={EffectiveRefitEvery};library={EffectiveLibrary};net={UsesElasticNet}");

    /// <exception cref="InputException">The options contradict each other.</exception>
    internal void Check()
    {
        if (InitialDrift is { } drift ? !double.IsFinite(drift) : Preset == Preset.Paper)
        {
            throw new InputException(
                "The paper's preset starts from a known drift: give it with EstimationOptions.InitialDrift, "
                + "or drop the preset to learn the drift from the data.");
        }

        if (Window.Count is > 0 and < LeastWindow)
        {
            throw new InputException($"A window must hold at least {LeastWindow} blocks.");
        }
    }
}
