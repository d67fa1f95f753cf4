using System.Runtime.ExceptionServices;
using Microsoft.Data.Sqlite;
using Ssisde.Streaming.Events;

namespace Ssisde.Connectors.Store;

/// <summary>
/// Stores events on a thread of its own, dropping those that it already has. Thread safe.
/// <see cref="Publish"/> never waits, so it can come before the sinks that announce an event; <see cref="Brake"/> comes after them.
/// </summary>
internal sealed class HistoryWriter : IEventSink, IFallible, IDisposable
{
    public const EventTypes Types = EventTypes.Block | EventTypes.Model | EventTypes.Alert | EventTypes.Forecast | EventTypes.Incident;

    private const int Capacity = 40_000;

    // A commit rewrites a page for every symbol in it. So events are gathered unless someone waits for them, and sorted by symbol.
    private const int Gathered = 16_000;
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    // While the disk takes one large write, the journal's flush and so every alert waits behind it.
    private const int EventsACommit = 1000;

    private readonly ForecastPeriods _periods = new();
    private readonly Database _database;
    private readonly Retention _retention;
    private readonly TimeProvider _clock;
    private readonly Thread _thread;
    private readonly object _gate = new();
    private readonly TaskCompletionSource<Exception> _failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private EventLot _queue = new();
    private TaskCompletionSource _queueWritten = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Task _allWritten = Task.CompletedTask;
    private bool _isUrgent;
    private bool _isClosed;

    public HistoryWriter(Database database, TimeSpan retention, TimeProvider clock)
    {
        (_database, _retention, _clock) = (database, new Retention(database, retention, clock), clock);
        Brake = new RoomInQueue(this);
        _thread = new Thread(Run) { Name = "history", IsBackground = true };
        _thread.Start();
    }

    /// <summary>Completes with the cause if the writer stops for good.</summary>
    public Task<Exception> Failure => _failure.Task;

    /// <summary>The sink that bounds the queue: a disk that cannot keep up slows the sources, and loses nothing.</summary>
    public IEventSink Brake { get; }

    public int Queued => Volatile.Read(ref _queue).Count;

    public void Publish(IReadOnlyList<PipelineEvent> events)
    {
        lock (_gate)
        {
            ThrowIfFailed();
            _allWritten = _queueWritten.Task;
            foreach (var item in events)
            {
                if (item is not ForecastEvent forecast || _periods.IsNew(forecast))
                {
                    _queue.Add(item);
                }
            }

            if (_queue.Count >= Gathered)
            {
                Hurry();
            }
        }
    }

    /// <summary>Completes when all that was published so far can be read, or the writer has failed.</summary>
    public Task CatchUp()
    {
        lock (_gate)
        {
            if (!_allWritten.IsCompleted)
            {
                Hurry();
            }

            return _allWritten;
        }
    }

    public void Flush()
    {
        CatchUp().Wait();
        ThrowIfFailed();
    }

    /// <summary>Writes what is queued, and ends the thread.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _isClosed = true;
            Hurry();
        }

        _thread.Join();
    }

    private void Hurry()
    {
        _isUrgent = true;
        Monitor.PulseAll(_gate);
    }

    private void ThrowIfFailed()
    {
        if (Failure.IsCompleted)
        {
            ExceptionDispatchInfo.Throw(Failure.Result);
        }
    }

    private void Run()
    {
        var taken = new EventLot();
        for (var isLast = false; !isLast; taken.Clear())
        {
            TaskCompletionSource written;
            lock (_gate)
            {
                if (!_isUrgent && !_retention.IsUnderWay)
                {
                    Monitor.Wait(_gate, LongestWait);
                }

                (taken, _queue, isLast, _isUrgent) = (_queue, taken, _isClosed, false);
                (written, _queueWritten) = (_queueWritten, new(TaskCreationOptions.RunContinuationsAsynchronously));
                Monitor.PulseAll(_gate);
            }

            try
            {
                Write(taken.BlocksBySymbol(), EventRows.Insert);
                Write(taken.Others, EventRows.Insert);
                written.SetResult();
                _retention.Step();
            }
            catch (Exception error)
            {
                Fail(error, written);
                return;
            }
        }
    }

    private void Write<T>(IEnumerable<T> rows, Action<SqliteConnection, IEnumerable<T>, DateTimeOffset> insert)
    {
        var breaks = new Breaks(() => !Volatile.Read(ref _isUrgent) && !Volatile.Read(ref _isClosed));
        using var rest = rows.GetEnumerator();
        while (rest.MoveNext())
        {
            _database.Write(connection => insert(connection, OneCommit(rest, breaks), _clock.GetUtcNow()));
        }
    }

    private static IEnumerable<T> OneCommit<T>(IEnumerator<T> rest, Breaks breaks)
    {
        var count = 0;
        do
        {
            breaks.Take();
            yield return rest.Current;
        }
        while (++count < EventsACommit && rest.MoveNext());
    }

    private void Fail(Exception error, TaskCompletionSource written)
    {
        lock (_gate)
        {
            _failure.SetResult(error);
            written.TrySetResult();
            _queueWritten.SetResult();
            Monitor.PulseAll(_gate);
        }
    }

    private sealed class RoomInQueue(HistoryWriter writer) : IEventSink
    {
        public void Publish(IReadOnlyList<PipelineEvent> events)
        {
            lock (writer._gate)
            {
                while (writer._queue.Count >= Capacity && !writer.Failure.IsCompleted)
                {
                    Monitor.Wait(writer._gate);
                }
            }
        }
    }
}
