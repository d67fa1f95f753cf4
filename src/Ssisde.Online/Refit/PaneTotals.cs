using Ssisde.Online.Models;
using Ssisde.Online.State;

namespace Ssisde.Online.Refit;

/// <summary>The scalar sums of a <see cref="Pane"/>. w is a block's weight in the drift's regression and v in the volatility's.</summary>
internal struct PaneTotals : IPersistent
{
    public double Centre;
    public double Start;
    public double End;
    public PriceRange Range;
    public long Blocks;

    /// <summary>ΣΔt</summary>
    public double Time;

    /// <summary>ΣΔt times the block's <see cref="Blocks.Block.Step"/>.</summary>
    public double StepTime;

    /// <summary>ΣΔX; NaN in a snapshot that lacks it.</summary>
    public double Move;

    /// <summary>Quadratic variation without jumps.</summary>
    public double Variance;

    /// <summary>The squared standard error of <see cref="Variance"/>.</summary>
    public double VarianceSpread;

    /// <summary>Over the blocks at positive prices: ΣΔt, and their variance without jumps over the squared price.</summary>
    public double PositiveTime;

    public double RelativeVariance;

    public double JumpVariance;

    /// <summary>Σ w·ΔX²</summary>
    public double WeightedMoves;

    /// <summary>Σ w·[X]</summary>
    public double WeightedVariance;

    /// <summary>Over the blocks that were measured tick by tick: their ticks, Σ w·[X] and Σ w·ΔX·ΔX before.</summary>
    public double SingleTicks;

    public double SingleVariance;

    public double SingleProducts;

    /// <summary>Σ v·s², for the block's realized volatility s.</summary>
    public double WeightedSigmas;

    /// <summary>Adds the totals of what follows in time.</summary>
    public void Add(in PaneTotals more)
    {
        End = more.End;
        Range = Range.With(more.Range.Low).With(more.Range.High);
        Blocks += more.Blocks;
        Time += more.Time;
        StepTime += more.StepTime;
        Move += more.Move;
        Variance += more.Variance;
        VarianceSpread += more.VarianceSpread;
        PositiveTime += more.PositiveTime;
        RelativeVariance += more.RelativeVariance;
        JumpVariance += more.JumpVariance;
        WeightedMoves += more.WeightedMoves;
        WeightedVariance += more.WeightedVariance;
        SingleTicks += more.SingleTicks;
        SingleVariance += more.SingleVariance;
        SingleProducts += more.SingleProducts;
        WeightedSigmas += more.WeightedSigmas;
    }

    public void Persist(StateArchive archive)
    {
        archive.Value("centre", ref Centre);
        archive.Value("start", ref Start);
        archive.Value("end", ref End);
        Range = archive.Record("range", Range);
        archive.Value("blocks", ref Blocks);
        archive.Value("time", ref Time);
        archive.Value("stepTime", ref StepTime);
        Move = archive.Has("move") ? archive.Value("move", Move) : double.NaN;
        archive.Value("variance", ref Variance);
        archive.Value("varianceSpread", ref VarianceSpread);
        archive.Value("positiveTime", ref PositiveTime);
        archive.Value("relativeVariance", ref RelativeVariance);
        archive.Value("jumpVariance", ref JumpVariance);
        archive.Value("weightedMoves", ref WeightedMoves);
        archive.Value("weightedVariance", ref WeightedVariance);
        archive.Value("singleTicks", ref SingleTicks);
        archive.Value("singleVariance", ref SingleVariance);
        archive.Value("singleProducts", ref SingleProducts);
        archive.Value("weightedSigmas", ref WeightedSigmas);
    }
}
