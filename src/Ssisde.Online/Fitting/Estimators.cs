using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ssisde.Online.Blocks;
using Ssisde.Online.Drift;
using Ssisde.Online.Models;
using Ssisde.Online.Paper;
using Ssisde.Online.Refit;
using Ssisde.Online.Volatility;

namespace Ssisde.Online.Fitting;

/// <summary>
/// One symbol's estimators in a row: samples close blocks, and each block gets its drift and noise and enters the refit's window.
/// A stream and a whole path both run through this. Not thread-safe.
/// </summary>
internal sealed class Estimators
{
    /// <exception cref="InputException">The options contradict each other.</exception>
    public Estimators(EstimationOptions options, bool isModelTime)
    {
        options.Check();
        var isPaper = options.Preset == Preset.Paper;
        Blocks = isPaper ? new PlainBlocks(options.Block) : new RobustBlocks(options.Block, isModelTime);
        Noise = isPaper ? new OdeRecovery(options.InitialDrift!.Value, options.Psi21) : new DriftFilter(options.InitialDrift);
        Refit = options.UsesElasticNet ? new ElasticNetRefit(options, isModelTime) : new LikelihoodRefit(options, isModelTime);
    }

    public IBlockBuilder Blocks { get; }

    public INoiseRecovery Noise { get; }

    public IRefit Refit { get; }

    /// <summary>The open block's samples, both ends included. Only the paper's estimators look at them.</summary>
    public List<Sample> Path { get; } = [];

    /// <summary>Takes a sample, and gives the block that it closes, if any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(in Sample sample, out Block block) =>
        Blocks is RobustBlocks robust ? robust.Add(sample, out block) && Recover(ref block) : AddToPath(sample, out block);

    /// <summary>Closes the unfinished block at the end of the input.</summary>
    public bool Flush(out Block block) => Blocks.Flush(out block) && Recover(ref block);

    private bool AddToPath(in Sample sample, out Block block)
    {
        if (!sample.AfterGap)
        {
            Path.Add(sample);
        }

        var closes = Blocks.Add(sample, out block) && Recover(ref block);
        if (closes || sample.AfterGap)
        {
            Path.Clear();
            Path.Add(sample);
        }

        return closes;
    }

    private bool Recover(ref Block block)
    {
        var path = CollectionsMarshal.AsSpan(Path);
        Noise.Recover(ref block, path);
        Refit.Add(block, path);
        return true;
    }
}
