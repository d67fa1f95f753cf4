using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Ssisde.Connectors.Hosting.Symbols;
using Ssisde.Connectors.Store;
using Ssisde.Streaming.Alerts;
using Ssisde.Streaming.Engine;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Connectors.Hosting;

/// <summary>Once a second, on a thread of its own, brings the board up to date with the engine and looks for silent feeds.</summary>
internal sealed class BoardUpdater(
    SymbolBoard board, TickEngine engine, StaleWatch? stale, IEventSink sinks, HistoryReader? history,
    ServiceMetrics metrics, TimeProvider clock, ILogger log)
    : IFeedWatcher
{
    // Ticks wait while the engine describes a group, which takes it under a millisecond.
    private const int GroupSize = 32;

    // Beyond this many busy symbols, they take turns, so that describing them costs a bounded share of the engine and the heap.
    private const int MostARound = 4000;

    // A stale alert from before a restart is resolved if its symbol is not back here by then, as after a rebalance.
    private static readonly TimeSpan ReturnTime = TimeSpan.FromMinutes(2);

    // Legs that trade at all have usually shown themselves this long after the first tick.
    private static readonly TimeSpan LegTime = TimeSpan.FromMinutes(1);

    private readonly ConcurrentQueue<(Dictionary<string, SymbolEntry> Entries, Task<List<SymbolStatus>> Statuses)> _restored = [];
    private readonly ConcurrentQueue<string> _removed = [];
    private readonly List<SymbolEntry> _behind = [];
    private readonly HashSet<SymbolEntry> _changed = [];
    private readonly List<PipelineEvent> _alerts = [];
    private long? _firstTickAt;
    private int _turn;
    private bool _hasCheckedLegs;

    /// <summary>True if a symbol that is not here may be on another worker.</summary>
    public bool IsShared { get; init; }

    public void Posted(ReadOnlySpan<SourceTick> ticks) => board.Posted(ticks);

    // The status is asked for here, before any new tick, so that the counts of earlier runs are not taken for news.
    public void Restored(IReadOnlyCollection<string> symbols)
    {
        foreach (var group in symbols.Chunk(GroupSize))
        {
            _restored.Enqueue((group.ToDictionary(symbol => symbol, board.Add), engine.Status(group)));
        }
    }

    public void Removed(IReadOnlyCollection<string> symbols)
    {
        foreach (var symbol in symbols)
        {
            board.Remove(symbol);
            _removed.Enqueue(symbol);
        }
    }

    /// <summary>Runs until <paramref name="stop"/>, and completes <paramref name="started"/> once the board is first filled.</summary>
    public void Run(TaskCompletionSource started, CancellationToken stop)
    {
        var open = (stale is null ? null : history)?.OpenStaleAlerts().ConvertAll(alert => AlertEvent.Parse(alert.Json)) ?? [];
        var start = clock.GetTimestamp();
        open.ForEach(alert => stale!.Resume(alert));
        do
        {
            if (open.Count > 0 && clock.GetElapsedTime(start) > ReturnTime)
            {
                var watched = board.Entries.Where(entry => entry.IsLive).Select(entry => entry.Symbol);
                open.Select(alert => alert.Symbol).Except(watched).ToList().ForEach(_removed.Enqueue);
                open.Clear();
            }

            board.MeasureLag(() => engine.Drain().GetAwaiter().GetResult());
            Refresh();
            Watch(clock.GetUtcNow());
            CheckLegs();
            started.TrySetResult();
        }
        while (!stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(1)));
    }

    private void Refresh()
    {
        _behind.Clear();
        ChooseBehind();
        _changed.UnionWith(_behind);
        while (_restored.TryDequeue(out var restored))
        {
            // A derived symbol that is no longer defined comes back empty, and is neither shown nor watched.
            var statuses = restored.Statuses.GetAwaiter().GetResult();
            foreach (var status in statuses.Where(status => status is not { Ticks: 0, Skipped.Count: 0, Spread: null }))
            {
                var entry = restored.Entries[status.Symbol];
                history?.RecentSigmas(status.Symbol, Sparkline.Length).ForEach(point => entry.Sparkline.Add(point.Time, point.Sigma));
                entry.Status = status;
                _changed.Add(entry);
            }
        }

        foreach (var group in _behind.Chunk(GroupSize))
        {
            Array.ForEach(group, entry => entry.StatusBatches = entry.Batches);
            var entries = group.ToDictionary(entry => entry.Symbol);
            engine.Status(entries.Keys).GetAwaiter().GetResult().ForEach(status => Update(entries[status.Symbol], status));
        }
    }

    // A symbol that is new, or has had an alert, does not wait for its turn.
    private void ChooseBehind()
    {
        var (entries, first, left) = (board.Entries, _turn, MostARound);
        for (var i = 0; i < entries.Count; i++)
        {
            var place = (first + i) % entries.Count;
            var entry = entries[place];
            if (entry.TakeAlert() || (entry.Batches != entry.StatusBatches && entry.Status is null))
            {
                _behind.Add(entry);
            }
            else if (entry.Batches != entry.StatusBatches && left > 0)
            {
                _behind.Add(entry);
                (left, _turn) = (left - 1, place + 1);
            }
        }
    }

    private void Update(SymbolEntry entry, SymbolStatus status)
    {
        if (status.Failure is not null && entry.Status?.Failure is null)
        {
            log.LogError(status.Error, "The pipeline of {Symbol} failed, and its ticks are skipped until a restart", status.Symbol);
        }

        metrics.CountSkipped(entry.Status, status);
        entry.Status = status;
    }

    private void CheckLegs()
    {
        _firstTickAt ??= board.Ticks > 0 ? clock.GetTimestamp() : null;
        if (_hasCheckedLegs || _firstTickAt is not { } first || clock.GetElapsedTime(first) < LegTime)
        {
            return;
        }

        _hasCheckedLegs = true;
        foreach (var derived in engine.Derivations.All)
        {
            var missing = board.Rows(derived.Name.Text).Select(row => row.Status.MissingLegs).FirstOrDefault();
            if ((missing ?? (IsShared ? [] : derived.Legs)) is { Count: > 0 } legs)
            {
                log.LogWarning("{Missing}", derived.DescribeMissing(legs));
            }
        }
    }

    private void Watch(DateTimeOffset now)
    {
        while (_removed.TryDequeue(out var symbol))
        {
            if (stale?.Forget(symbol, now) is { } resolved)
            {
                _alerts.Add(resolved);
            }
        }

        foreach (var entry in board.Entries)
        {
            // A derived symbol is silent only if a leg is, which has its own alert.
            if (stale is not null && entry is { IsLive: true, Status: { Spread: null } status })
            {
                if (stale.Check(status, entry.Arrival, now) is { } alert)
                {
                    _alerts.Add(alert);
                    _changed.Add(entry);
                }

                entry.IsStale = stale.IsStale(entry.Symbol);
            }
        }

        // In small lots, so that a whole market falling silent holds up no other alert.
        foreach (var lot in _alerts.Chunk(GroupSize))
        {
            sinks.Publish(lot);
        }

        board.Announce(_changed);
        _alerts.Clear();
        _changed.Clear();
    }
}
