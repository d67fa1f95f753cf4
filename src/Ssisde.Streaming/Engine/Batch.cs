using Ssisde.Streaming.Events;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Streaming.Engine;

/// <summary>An event with the place of the tick that caused it, and its own place among that shard's events.</summary>
internal readonly record struct Emitted(long Order, int Sequence, PipelineEvent Event) : IComparable<Emitted>
{
    public int CompareTo(Emitted other) => (Order, Sequence).CompareTo((other.Order, other.Sequence));
}

/// <summary>One shard's part of a batch.</summary>
internal sealed class Lane
{
    /// <summary>Its symbols, each once.</summary>
    public List<SymbolName> Symbols { get; } = [];

    /// <summary>Its events, in order.</summary>
    public List<Emitted> Events { get; } = [];
}

/// <summary>
/// A run of ticks, or a command, on its way through every shard and then to the sink. Shards share the ticks read-only, and each
/// has a lane of its own. Batches of ticks are reused.
/// </summary>
internal sealed class Batch(int shards)
{
    private TickRow[] _rows = [];
    private Seat[] _seats = [];
    private int _running;

    public Span<TickRow> Rows => _rows.AsSpan(0, Count);

    /// <summary>The symbol of each row.</summary>
    public Span<Seat> Seats => _seats.AsSpan(0, Count);

    public int Count { get; set; }

    public Lane[] Lanes { get; } = [.. Enumerable.Range(0, shards).Select(_ => new Lane())];

    /// <summary>What each shard runs in place of ticks.</summary>
    public Action<Shard>? Command { get; init; }

    /// <summary>Completes once the command has run everywhere and all earlier events have been published.</summary>
    public TaskCompletionSource? Done { get; init; }

    /// <summary>The first exception that a shard met in this batch.</summary>
    public Exception? Error { get; set; }

    /// <summary>Empties it, with room for so many ticks.</summary>
    public void Reset(int room)
    {
        if (_rows.Length < room)
        {
            (_rows, _seats) = (GC.AllocateUninitializedArray<TickRow>(room), GC.AllocateUninitializedArray<Seat>(room));
        }

        Array.ForEach(Lanes, lane => lane.Symbols.Clear());
        Count = 0;
    }

    /// <summary>Notes that every shard has yet to run it.</summary>
    public void Start() => _running = Lanes.Length;

    /// <summary>Notes that one shard has run it, and tells whether that was the last.</summary>
    public bool Finish() => Interlocked.Decrement(ref _running) == 0;

    /// <summary>Merges the shards' events into the order of the ticks, and empties their lists.</summary>
    public void MoveEventsTo(List<PipelineEvent> merged)
    {
        Span<int> taken = stackalloc int[Lanes.Length];
        taken.Clear();
        while (true)
        {
            var next = -1;
            for (var i = 0; i < Lanes.Length; i++)
            {
                var events = Lanes[i].Events;
                if (taken[i] < events.Count && (next < 0 || events[taken[i]].Order < Lanes[next].Events[taken[next]].Order))
                {
                    next = i;
                }
            }

            if (next < 0)
            {
                break;
            }

            merged.Add(Lanes[next].Events[taken[next]++].Event);
        }

        Array.ForEach(Lanes, lane => lane.Events.Clear());
    }
}
