using Microsoft.Extensions.Logging;
using Ssisde.Streaming.Engine;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Connectors.Store;

/// <summary>
/// Feeds the engine with submitted ticks, each of which is in the journal before it counts. The submissions that gather during
/// one flush share the next. After a crash, the snapshots and the journal give the engine the state that it had.
/// </summary>
internal sealed class JournalFeed : IDisposable
{
    // How often an idle feed looks whether a checkpoint is due.
    private static readonly TimeSpan IdleWait = TimeSpan.FromMilliseconds(100);

    private readonly SubmissionQueue _queue = new();
    private readonly TaskCompletionSource _recovered = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly JournalEntry _entry = new();
    private readonly List<(Submission Submission, Admission Outcome)> _group = [];
    private readonly Journal _journal;
    private readonly SnapshotTable _table;
    private readonly Checkpoints _checkpoints;
    private readonly FeedLimits _limits;
    private readonly bool _discardDamaged;
    private readonly TimeProvider _clock;
    private readonly ILogger _log;
    private volatile bool _isHistory;

    public JournalFeed(string folder, Database database, FeedLimits limits, bool discardDamaged, TimeProvider clock, ILogger log)
    {
        (_limits, _discardDamaged, _clock, _log) = (limits, discardDamaged, clock, log);
        _journal = new Journal(Path.Combine(folder, Journal.FolderName), discardDamaged, log);
        _table = new SnapshotTable(database, clock);
        _checkpoints = new Checkpoints(_journal, _table, clock);
    }

    public int MaxSymbols => _limits.MaxSymbols;

    public string? Problem =>
        _queue.IsClosed ? "The service is stopping." : Recovered.IsCompleted ? null : "The store is being recovered.";

    /// <summary>Completes when the engine has the state that the store held.</summary>
    public Task Recovered => _recovered.Task;

    /// <summary>True while the engine's events come from ticks of the past. It changes only while the engine is drained.</summary>
    public bool IsHistory { get => _isHistory; init => _isHistory = value; }

    /// <summary>How long the oldest tick that no checkpoint covers has been in the journal. Safe to read from any thread.</summary>
    public TimeSpan UnsavedFor => _checkpoints.UnsavedFor;

    /// <summary>Where a source is to resume. Any thread may ask, once the store is recovered.</summary>
    public Bookmark? FindBookmark(string source) => _checkpoints.FindBookmark(source);

    /// <summary>Queues ticks, from any thread. The callers bound the queue, by bounding what they have in flight.</summary>
    public Task<Admission> Submit(Submission submission)
    {
        if (!_queue.Add(submission))
        {
            submission.Outcome.SetResult(Admission.Closed);
        }

        return submission.Outcome.Task;
    }

    public void Run(TickEngine engine, IEventSink sinks, IFeedWatcher watcher, CancellationToken stop)
    {
        var loaded = new LoadedSymbols(engine, sinks, watcher, _table, _discardDamaged, _clock, _log);
        using var close = stop.Register(_queue.Close);
        try
        {
            Recover(engine, loaded);
            while (!_queue.HasEnded)
            {
                Commit(engine, loaded);
                if (_checkpoints.IsDue(_limits.SnapshotEvery < _limits.IdleAfter ? _limits.SnapshotEvery : _limits.IdleAfter))
                {
                    loaded.Evict(_limits.IdleAfter);
                    _checkpoints.Start(loaded, leisure: _limits.SnapshotEvery / 2);
                }
            }

            _checkpoints.Start(loaded);
            _checkpoints.Wait();
        }
        catch (Exception error)
        {
            _queue.Close();
            _group.ForEach(member => member.Submission.Outcome.TrySetException(error));
            while (_queue.Take() is { } submission)
            {
                submission.Outcome.TrySetException(error);
            }

            _checkpoints.Join();
            throw;
        }
    }

    public void Dispose() => _journal.Dispose();

    private void Recover(TickEngine engine, LoadedSymbols loaded)
    {
        var ((checkpoint, reached), startsWithHistory, ticks) = (_table.Positions(), IsHistory, 0L);

        // To find every damaged snapshot, those of evicted symbols are loaded too.
        var since = _discardDamaged ? DateTimeOffset.MinValue : _clock.GetUtcNow() - _limits.IdleAfter;
        loaded.Load(_table.SeenSince(since).ConvertAll(symbol => new SymbolName(symbol)));
        foreach (var entry in _journal.Recover(checkpoint, reached))
        {
            loaded.Load(loaded.Absent(entry.Symbols));
            Post(engine, loaded, entry);
            ticks += entry.Ticks.Count;
        }

        engine.Drain().GetAwaiter().GetResult();
        _isHistory = startsWithHistory;
        _checkpoints.Start(loaded, evenIfIdle: true);
        if (_discardDamaged)
        {
            _checkpoints.Wait();
        }

        if (loaded.Count > 0)
        {
            _log.LogInformation("Resumed {Symbols} symbol(s), with {Ticks} tick(s) from the journal", loaded.Count, ticks);
        }

        _recovered.SetResult();
    }

    private void Commit(TickEngine engine, LoadedSymbols loaded)
    {
        _entry.Clear();
        for (var wait = IdleWait; _queue.Peek(wait) is { } submission; wait = TimeSpan.Zero)
        {
            // An entry is history or live as a whole.
            var fits = submission.IsHistory == _entry.IsHistory && _entry.Ticks.Count + submission.Ticks.Length <= JournalEntry.UsualTicks;
            if (!fits && !_entry.IsEmpty)
            {
                break;
            }

            _queue.Take();
            _group.Add((submission, Admission.Closed));
            try
            {
                _group[^1] = (submission, Admit(submission, loaded));
            }
            catch (StoreException error) when (error.IsUnusableSnapshot)
            {
                // An evicted symbol's snapshot is unusable. The other symbols need not suffer.
                _log.LogError("Ticks were refused: {Cause}", error.Message);
                submission.Outcome.SetException(error);
            }
        }

        var hasNews = !_entry.IsEmpty;
        if (hasNews)
        {
            _journal.Append(_entry);
        }

        _group.ForEach(member => member.Submission.Outcome.TrySetResult(member.Outcome));
        _group.Clear();
        if (hasNews)
        {
            Post(engine, loaded, _entry);
        }
    }

    private Admission Admit(Submission submission, LoadedSymbols loaded)
    {
        if (submission.Receipt is { } receipt
            && (_entry.Receipts.Find(other => other.Key == receipt.Key) ?? _checkpoints.FindReceipt(receipt.Key)) is { } earlier)
        {
            return earlier == receipt ? Admission.Duplicate : Admission.KeyReused;
        }

        var absent = loaded.Absent(submission.Symbols);
        if (absent.Count > 0 && loaded.Count + absent.Count > _limits.MaxSymbols)
        {
            return Admission.TooManySymbols;
        }

        loaded.Load(absent);
        _entry.Symbols.AddRange(submission.Symbols);
        _entry.Ticks.AddRange(submission.Ticks.Span);
        _entry.IsHistory = submission.IsHistory;
        if (submission.Bookmark is not null)
        {
            _entry.Bookmarks.Add(submission.Bookmark);
        }

        if (submission.Receipt is not null)
        {
            _entry.Receipts.Add(submission.Receipt);
        }

        return Admission.Accepted;
    }

    private void Post(TickEngine engine, LoadedSymbols loaded, JournalEntry entry)
    {
        if (entry.IsHistory != _isHistory)
        {
            engine.Drain().GetAwaiter().GetResult();
            _isHistory = entry.IsHistory;
        }

        _checkpoints.Add(entry);
        loaded.Post(entry);
    }
}
