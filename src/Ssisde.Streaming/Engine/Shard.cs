using System.Buffers;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Markets;
using Ssisde.Streaming.Pipeline;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Streaming.Engine;

/// <summary>Makes a symbol's pipeline, which gives its events to <paramref name="emit"/>. Called from the shards' threads.</summary>
internal delegate ISymbolPipeline PipelineFactory(string symbol, Action<PipelineEvent> emit);

/// <summary>The pipelines of a share of the symbols. Only the shard's own thread touches it.</summary>
internal sealed class Shard
{
    private readonly int _index;
    private readonly int _shards;
    private readonly PipelineFactory _create;
    private readonly Derivations _derivations;
    private readonly Action<PipelineEvent> _emit;
    private readonly Dictionary<SymbolName, Route> _routes = [];
    private readonly ArrayBufferWriter<byte> _scratch = new();
    private readonly SymbolRuns _runs;
    private List<Emitted> _events = [];
    private long _place;
    private long _seen;

    public Shard(int index, int shards, PipelineFactory create, Derivations derivations)
    {
        (_index, _shards, _create, _derivations) = (index, shards, create, derivations);
        _runs = new SymbolRuns(index);
        _emit = item => _events.Add(new Emitted(_place, _events.Count, item));
    }

    /// <summary>Another thread may read it, as a hint.</summary>
    public int SymbolCount => _routes.Count;

    public IEnumerable<ISymbolPipeline> Pipelines => _routes.Values.Select(route => route.Pipeline);

    public void Run(Batch batch)
    {
        var lane = batch.Lanes[_index];
        _events = lane.Events;
        if (batch.Command is { } command)
        {
            command(this);
            return;
        }

        _runs.Sort(batch);
        for (var slot = 0; slot < lane.Symbols.Count; slot++)
        {
            Feed(lane.Symbols[slot], _runs[slot]);
        }

        _events.Sort();
        _seen += batch.Count;
    }

    /// <summary>
    /// Completes every pipeline. Their last events come out in the order in which the symbols first appeared, and then come the
    /// derived symbols none of whose legs did.
    /// </summary>
    public void Complete()
    {
        foreach (var (index, derived) in _derivations.All.Index())
        {
            if (Owns(derived.Name))
            {
                Find(derived.Name).First ??= _seen + index;
            }
        }

        foreach (var route in _routes.Values.OrderBy(route => route.First))
        {
            _place = route.First ?? 0;
            route.Pipeline.Complete();
        }
    }

    public ISymbolPipeline? Get(string symbol) => _routes.GetValueOrDefault(new SymbolName(symbol))?.Pipeline;

    public SymbolSnapshot? Save(string symbol) => Get(symbol) is { } pipeline ? SnapshotFormat.Save(pipeline, _scratch) : null;

    /// <summary>Restores a symbol in place of any state that it has, or returns null if it is another shard's.</summary>
    public RestoreOutcome? Restore(SymbolSnapshot snapshot)
    {
        var name = new SymbolName(snapshot.Symbol);
        if (!Owns(name))
        {
            return null;
        }

        var route = Create(name);
        var outcome = SnapshotFormat.Load(snapshot, route.Pipeline);
        Remove(snapshot.Symbol);
        (_routes[name], route.First) = (route, _seen);
        return outcome;
    }

    public void Remove(string symbol)
    {
        if (_routes.Remove(new SymbolName(symbol), out var route))
        {
            route.Pipeline.Dispose();
        }
    }

    private void Feed(SymbolName name, ReadOnlySpan<TickRow> rows)
    {
        var route = Find(name);
        route.First ??= _seen + rows[0].Place;
        if (route.Pipeline is SymbolPipeline usual)
        {
            usual.Push(rows, ref _place);
            return;
        }

        foreach (ref readonly var row in rows)
        {
            _place = row.Place;
            route.Pipeline.Push(row.ToTick(name));
        }
    }

    private bool Owns(SymbolName name) => TickDealer.ShardOf(name, _shards) == _index;

    private Route Find(SymbolName name) => _routes.TryGetValue(name, out var known) ? known : _routes[name] = Create(name);

    private Route Create(SymbolName name) => new(_create(name.Text, _emit));

    private sealed class Route(ISymbolPipeline pipeline)
    {
        public ISymbolPipeline Pipeline => pipeline;

        /// <summary>How many ticks had come when the symbol first appeared.</summary>
        public long? First { get; set; }
    }
}
