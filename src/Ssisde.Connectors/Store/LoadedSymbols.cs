using System.Buffers;
using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using Ssisde.Online.State;
using Ssisde.Streaming.Engine;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Connectors.Store;

/// <summary>
/// The symbols that are in the engine, and how far the stored snapshot of each lags the journal. The journal holds only the ticks
/// that came; derived symbols get their copies here. For the feed's thread, except that one other may run <see cref="Save"/> meanwhile.
/// </summary>
internal sealed class LoadedSymbols(
    TickEngine engine, IEventSink sinks, IFeedWatcher watcher, SnapshotTable table, bool discardDamaged, TimeProvider clock, ILogger log)
{
    // Ticks wait while the engine saves or restores a group, which takes it about a millisecond. A group is also one commit, since the
    // journal's flush, and so every alert, would wait behind a larger write.
    private const int GroupSize = 8;

    // The sinks are flushed once for this many snapshots, which take about five megabytes meanwhile.
    private const int FlushSize = 128;

    private readonly Dictionary<SymbolName, Progress> _symbols = [];
    private readonly List<SourceTick> _expanded = [];

    // Snapshots wait here for the flush. As arrays of their own, the collector would move them while every thread stands still.
    private readonly ArrayBufferWriter<byte> _held = new();
    private readonly Lock _order = new();
    private long _posted;

    public int Count => _symbols.Count;

    /// <summary>Those of these symbols, and of the ones derived from them, that are not loaded.</summary>
    public List<SymbolName> Absent(IEnumerable<SymbolName> symbols) =>
        [.. WithDerived(symbols).Where(symbol => !_symbols.ContainsKey(symbol)).Distinct()];

    /// <summary>Loads absent symbols, from their snapshots where they have one.</summary>
    /// <exception cref="StoreException">A snapshot is damaged, or from a later release.</exception>
    public void Load(List<SymbolName> absent)
    {
        List<string> changed = [];
        foreach (var group in absent.Chunk(GroupSize))
        {
            Load(group, changed);
        }

        if (changed.Count > 0)
        {
            log.LogWarning(
                "The estimation settings changed for {Count} symbol(s), such as {Symbol}: their estimators warm up again",
                changed.Count, changed[0]);
        }
    }

    /// <summary>Gives the engine those ticks of an entry that no snapshot covers. Its symbols must be loaded.</summary>
    public void Post(JournalEntry entry)
    {
        var (now, isPartlySaved) = (clock.GetUtcNow(), false);
        lock (_order)
        {
            foreach (var progress in WithDerived(entry.Symbols).Select(symbol => _symbols[symbol]))
            {
                isPartlySaved |= progress.Saved >= entry.Position;
                (progress.Last, progress.Seen) = (Math.Max(progress.Last, entry.Position), now);
            }

            // A batch at a time, since a leg of many spreads multiplies its ticks.
            var rest = CollectionsMarshal.AsSpan(entry.Ticks);
            while (!rest.IsEmpty)
            {
                var ticks = rest[..Math.Min(rest.Length, TickEngine.BatchSize)];
                rest = rest[ticks.Length..];
                ticks = isPartlySaved || !engine.Derivations.IsEmpty ? Expand(ticks, isPartlySaved ? entry.Position : null) : ticks;
                engine.Post(ticks);
                watcher.Posted(ticks);
            }

            _posted = entry.Position;
        }
    }

    /// <summary>The symbols with ticks that their snapshots lack.</summary>
    public Dictionary<string, Progress> Unsaved()
    {
        lock (_order)
        {
            return _symbols.Where(pair => pair.Value.Last > pair.Value.Saved).ToDictionary(pair => pair.Key.Text, pair => pair.Value);
        }
    }

    /// <summary>Stores snapshots. Each is stored only once the events before it are safe in every sink.</summary>
    public void Save(Dictionary<string, Progress> unsaved, Breaks breaks)
    {
        foreach (var lot in unsaved.Keys.Chunk(FlushSize))
        {
            _held.ResetWrittenCount();
            var groups = lot.Chunk(GroupSize).Select(group => Take(group, unsaved, breaks)).ToList();
            sinks.Flush();
            foreach (var (symbols, position, snapshots) in groups)
            {
                breaks.Take();
                table.Save(snapshots);
                lock (_order)
                {
                    Array.ForEach(symbols, symbol => unsaved[symbol].Saved = position);
                }
            }
        }
    }

    /// <summary>Takes the saved symbols that have been silent for a time out of the engine. Not during <see cref="Save"/>.</summary>
    public void Evict(TimeSpan idleAfter)
    {
        var since = clock.GetUtcNow() - idleAfter;
        var idle = _symbols.Where(pair => pair.Value.Seen < since && pair.Value.Last <= pair.Value.Saved).Select(pair => pair.Key).ToList();
        if (idle.Count > 0)
        {
            var names = idle.ConvertAll(symbol => symbol.Text);
            engine.Remove(names).GetAwaiter().GetResult();
            idle.ForEach(symbol => _symbols.Remove(symbol));
            watcher.Removed(names);
            log.LogInformation(
                "Evicted {Count} idle symbol(s), such as {Symbol}; each goes on from its snapshot at its next tick", names.Count, names[0]);
        }
    }

    private IEnumerable<SymbolName> WithDerived(IEnumerable<SymbolName> symbols) => engine.Derivations.IsEmpty
        ? symbols
        : symbols.SelectMany(symbol => engine.Derivations.Uses(symbol).ToArray().Select(use => use.Derived).Prepend(symbol));

    /// <summary>The ticks with their copies, less those of the symbols whose snapshots reach <paramref name="position"/>.</summary>
    private Span<SourceTick> Expand(ReadOnlySpan<SourceTick> ticks, long? position)
    {
        _expanded.Clear();
        engine.Derivations.Expand(ticks, _expanded);
        if (position is not null)
        {
            _expanded.RemoveAll(tick => _symbols[tick.Symbol].Saved >= position);
        }

        return CollectionsMarshal.AsSpan(_expanded);
    }

    private (string[] Symbols, long Position, List<StoredSnapshot> Snapshots) Take(
        string[] group, Dictionary<string, Progress> unsaved, Breaks breaks)
    {
        breaks.Take();
        Task<List<SymbolSnapshot>> saving;
        long position;
        Dictionary<string, DateTimeOffset> seen;
        lock (_order)
        {
            (saving, position) = (engine.Save(group), _posted);
            seen = group.ToDictionary(symbol => symbol, symbol => unsaved[symbol].Seen);
        }

        var snapshots = saving.GetAwaiter().GetResult();
        return (group, position, snapshots.ConvertAll(one => new StoredSnapshot(one.Symbol, Hold(one.State), position, seen[one.Symbol])));
    }

    private ReadOnlyMemory<byte> Hold(byte[] state)
    {
        _held.Write(state);
        return _held.WrittenMemory[^state.Length..];
    }

    private void Load(SymbolName[] group, List<string> changed)
    {
        var found = Array.ConvertAll(group, symbol => table.Find(symbol.Text));
        var restoring = Array.ConvertAll(
            found, stored => stored is null ? null : engine.Restore([new SymbolSnapshot(stored.Symbol, stored.State.ToArray())]));
        List<string> restored = [];
        try
        {
            for (var i = 0; i < group.Length; i++)
            {
                var progress = new Progress { Seen = clock.GetUtcNow() };
                if (found[i] is { } stored && AwaitRestore(restoring[i]!, group[i].Text, changed))
                {
                    (progress.Last, progress.Saved, progress.Seen) = (stored.Position, stored.Position, stored.Seen);
                    restored.Add(group[i].Text);
                }

                _symbols.Add(group[i], progress);
            }
        }
        finally
        {
            if (restored.Count > 0)
            {
                watcher.Restored(restored);
            }
        }
    }

    private bool AwaitRestore(Task<List<string>> restoring, string symbol, List<string> changed)
    {
        try
        {
            changed.AddRange(restoring.GetAwaiter().GetResult());
            return true;
        }
        catch (NewerFormatException error)
        {
            throw new StoreException(error.Message, error);
        }
        catch (DamagedStateException error) when (!discardDamaged)
        {
            throw new StoreException(StoreException.WayOut(error.Message, "let that symbol warm up afresh"), error);
        }
        catch (DamagedStateException)
        {
            log.LogWarning("The snapshot of {Symbol} is damaged and was discarded: the symbol warms up afresh", symbol);
            table.Delete(symbol);
            return false;
        }
    }

    /// <summary>How far a symbol has come in the journal.</summary>
    internal sealed class Progress
    {
        /// <summary>The position of the last entry with a tick of the symbol.</summary>
        public long Last { get; set; }

        /// <summary>The position that the stored snapshot covers.</summary>
        public long Saved { get; set; }

        public DateTimeOffset Seen { get; set; }
    }
}
