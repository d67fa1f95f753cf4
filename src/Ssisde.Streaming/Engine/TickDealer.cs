using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Streaming.Engine;

/// <summary>Where a symbol is in a batch: its shard, and its place among the symbols of that shard's lane.</summary>
internal readonly struct Seat(int shard, int slot)
{
    // Room for a symbol of its own for each tick of the largest batch.
    private const int SlotBits = 20;

    private readonly uint _bits = ((uint)shard << SlotBits) | (uint)slot;

    public int Shard => (int)(_bits >> SlotBits);

    public int Slot => (int)(_bits & ((1 << SlotBits) - 1));
}

/// <summary>
/// Copies ticks into one batch at a time, and seats their symbols. A batch thus holds no reference for each tick, which the collector
/// would have to track and every shard to follow. For one thread.
/// </summary>
internal sealed class TickDealer
{
    // A direct-mapped cache in front of the dictionary, which makes routing a tick one comparison of references.
    private const int CacheSize = 16_384;

    private readonly (SymbolName? Name, Seat Seat)[] _cache = new (SymbolName?, Seat)[CacheSize];
    private readonly Dictionary<SymbolName, Seat> _seats = [];

    public static int ShardOf(SymbolName name, int shards) => (int)(((ulong)(uint)name.Hash * (uint)shards) >> 32);

    /// <summary>Adds ticks to the batch, which must stay the same until <see cref="Close"/>.</summary>
    public void Deal(ReadOnlySpan<SourceTick> ticks, Batch batch)
    {
        var first = batch.Count;
        batch.Count += ticks.Length;
        Copy(ticks, batch.Rows[first..], first);
        var seats = batch.Seats[first..];
        for (var i = 0; (i += FindSeats(ticks[i..], seats[i..])) < ticks.Length;)
        {
            var name = ticks[i].Symbol;
            _cache[name.Hash & (CacheSize - 1)] = (name, SeatOf(name, batch.Lanes));
        }
    }

    /// <summary>Forgets the batch's symbols.</summary>
    public void Close(Batch batch)
    {
        foreach (var lane in batch.Lanes)
        {
            foreach (var name in lane.Symbols)
            {
                _cache[name.Hash & (CacheSize - 1)] = default;
                _seats.Remove(name);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Copy(ReadOnlySpan<SourceTick> ticks, Span<TickRow> rows, int first)
    {
        for (var i = 0; i < ticks.Length; i++)
        {
            rows[i] = new TickRow(ticks[i], first + i);
        }
    }

    /// <summary>Goes on while the cache has the symbols, and returns how many ticks those were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int FindSeats(ReadOnlySpan<SourceTick> ticks, Span<Seat> seats)
    {
        var cache = _cache;
        for (var i = 0; i < ticks.Length; i++)
        {
            var name = ticks[i].Symbol;
            ref var cached = ref cache[name.Hash & (CacheSize - 1)];
            if (!ReferenceEquals(cached.Name, name))
            {
                return i;
            }

            seats[i] = cached.Seat;
        }

        return ticks.Length;
    }

    private Seat SeatOf(SymbolName name, Lane[] lanes)
    {
        ref var seat = ref CollectionsMarshal.GetValueRefOrAddDefault(_seats, name, out var isKnown);
        if (!isKnown)
        {
            var shard = ShardOf(name, lanes.Length);
            seat = new Seat(shard, lanes[shard].Symbols.Count);
            lanes[shard].Symbols.Add(name);
        }

        return seat;
    }
}
