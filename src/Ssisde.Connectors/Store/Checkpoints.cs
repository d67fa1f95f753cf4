using System.Collections.Concurrent;

namespace Ssisde.Connectors.Store;

/// <summary>
/// Moves what the journal holds into the database, in the background, so that the journal stays short. For the feed's thread,
/// except that any may read <see cref="UnsavedFor"/>.
/// </summary>
internal sealed class Checkpoints(Journal journal, SnapshotTable table, TimeProvider clock)
{
    // With this much in the journal a checkpoint starts early, which bounds the disk and the time to recover.
    private const long JournalBytes = 256 << 20;

    private readonly ConcurrentDictionary<string, Receipt> _receipts = [];
    private readonly ConcurrentDictionary<string, Bookmark> _bookmarks = [];
    private Task _running = Task.CompletedTask;
    private long _startedAt = clock.GetTimestamp();
    private long _startedAtBytes;
    private long _oldestWaiting;
    private long _oldestSaving;
    private volatile bool _isAwaited;

    /// <summary>How long the oldest tick that no checkpoint covers has been in the journal.</summary>
    public TimeSpan UnsavedFor => (Volatile.Read(ref _oldestSaving), Volatile.Read(ref _oldestWaiting)) switch
    {
        (0, 0) => TimeSpan.Zero,
        (0, var waiting) => clock.GetElapsedTime(waiting),
        (var saving, _) => clock.GetElapsedTime(saving),
    };

    /// <summary>Takes note of an entry that is in the journal.</summary>
    public void Add(JournalEntry entry)
    {
        _oldestWaiting = _oldestWaiting == 0 ? clock.GetTimestamp() : _oldestWaiting;
        entry.Receipts.ForEach(receipt => _receipts[receipt.Key] = receipt);
        entry.Bookmarks.ForEach(bookmark => _bookmarks[bookmark.Source] = bookmark);
    }

    public Receipt? FindReceipt(string key) => _receipts.GetValueOrDefault(key) ?? table.FindReceipt(key);

    public Bookmark? FindBookmark(string source) => _bookmarks.GetValueOrDefault(source) ?? table.FindBookmark(source);

    /// <summary>True if it is time for the next checkpoint. Throws what stopped the last.</summary>
    public bool IsDue(TimeSpan every)
    {
        if (!_running.IsCompleted)
        {
            return false;
        }

        Wait();
        return clock.GetElapsedTime(_startedAt) >= every || journal.Bytes - _startedAtBytes >= JournalBytes;
    }

    /// <summary>Starts a checkpoint at the end of the journal, once the last has ended.</summary>
    /// <param name="loaded">The symbols.</param>
    /// <param name="leisure">For how long it may take breaks, unless it is waited for.</param>
    /// <param name="evenIfIdle">True to make one although no tick has come.</param>
    public void Start(LoadedSymbols loaded, TimeSpan leisure = default, bool evenIfIdle = false)
    {
        Wait();
        (_startedAt, _startedAtBytes, _isAwaited) = (clock.GetTimestamp(), journal.Bytes, false);
        if (_oldestWaiting == 0 && !evenIfIdle)
        {
            return;
        }

        journal.Roll();
        (_oldestSaving, _oldestWaiting) = (_oldestWaiting, 0);
        var (position, unsaved) = (journal.Position, loaded.Unsaved());
        var (receipts, bookmarks) = (_receipts.Values.ToList(), _bookmarks.Values.ToList());
        _running = Task.Factory.StartNew(
            () =>
            {
                loaded.Save(unsaved, new Breaks(() => !_isAwaited && clock.GetElapsedTime(_startedAt) < leisure));
                table.Checkpoint(position, receipts, bookmarks);
                receipts.ForEach(receipt => _receipts.TryRemove(receipt.Key, out _));
                journal.Trim(position);
                Volatile.Write(ref _oldestSaving, 0);
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }

    /// <summary>Waits for the checkpoint under way, and throws what stopped it.</summary>
    public void Wait()
    {
        _isAwaited = true;
        _running.GetAwaiter().GetResult();
    }

    /// <summary>Waits for the checkpoint under way, however it ends.</summary>
    public void Join() => Task.WaitAny(_running);
}
