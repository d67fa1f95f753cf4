using Ssisde.Streaming.Events;

namespace Ssisde.Connectors.Store;

/// <summary>What the history keeps of a block.</summary>
internal readonly struct BlockRow(BlockEvent block)
{
    public string Symbol { get; } = block.Symbol;

    public SpreadFacts? Spread { get; } = block.Spread;

    public double Time { get; } = block.End.Seconds;

    public bool IsModelTime { get; } = block.End.IsModelTime;

    public bool AfterGap { get; } = block.AfterGap;

    public double Price { get; } = block.X + block.Dx;

    public double Sigma { get; } = block.Sigma ?? double.NaN;

    public double SigmaError { get; } = block.SigmaError ?? double.NaN;

    public double AnnualVolatility { get; } = block.AnnualVolatility ?? double.NaN;

    public double Drift { get; } = block.Drift ?? double.NaN;

    public double DriftError { get; } = block.DriftError ?? double.NaN;

    public double DBQ { get; } = block.DBQ ?? double.NaN;

    public double DBP { get; } = block.DBP ?? double.NaN;
}

/// <summary>
/// Events that wait to be stored, in lists that are used again. Blocks, which are most of them, wait as values: the collector would
/// have to move objects that live so long, and stop every thread meanwhile. For one thread at a time.
/// </summary>
internal sealed class EventLot
{
    private readonly List<BlockRow> _blocks = [];
    private readonly List<PipelineEvent> _others = [];
    private readonly List<long> _order = [];

    public int Count => _blocks.Count + _others.Count;

    /// <summary>The events that are no blocks, in the order in which they came.</summary>
    public IReadOnlyList<PipelineEvent> Others => _others;

    public void Add(PipelineEvent item)
    {
        if (item is BlockEvent block)
        {
            _blocks.Add(new BlockRow(block));
        }
        else
        {
            _others.Add(item);
        }
    }

    /// <summary>The blocks of one symbol after another, each symbol's in the order in which they came.</summary>
    public IEnumerable<BlockRow> BlocksBySymbol()
    {
        _order.Clear();
        for (var i = 0; i < _blocks.Count; i++)
        {
            _order.Add(((long)_blocks[i].Symbol.GetHashCode(StringComparison.Ordinal) << 32) | (uint)i);
        }

        _order.Sort();
        return _order.Select(key => _blocks[(int)key]);
    }

    public void Clear()
    {
        _blocks.Clear();
        _others.Clear();
    }
}
