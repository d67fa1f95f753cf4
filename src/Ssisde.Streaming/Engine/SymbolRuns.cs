using System.Runtime.CompilerServices;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Streaming.Engine;

/// <summary>
/// Sorts one shard's share of a batch into a run for each symbol, by counting. Taking one symbol at a time keeps its state in the
/// cache and its branches predictable, and copying the ticks spares each a cache miss in a batch that another core wrote.
/// </summary>
internal sealed class SymbolRuns(int shard)
{
    private int[] _places = [];
    private int[] _ends = [];
    private TickRow[] _runs = [];

    /// <summary>The ticks of the symbol in a slot, in their order.</summary>
    public ReadOnlySpan<TickRow> this[int slot] => _runs.AsSpan((slot == 0 ? 0 : _ends[slot - 1]).._ends[slot]);

    public void Sort(Batch batch)
    {
        var places = Select(batch.Seats);
        var ends = Room(ref _ends, batch.Lanes[shard].Symbols.Count);
        Count(batch.Seats, places, ends);
        Scatter(batch, places, ends, Room(ref _runs, places.Length));
    }

    private static Span<T> Room<T>(ref T[] array, int length) =>
        (array = array.Length < length ? GC.AllocateUninitializedArray<T>(2 * length) : array).AsSpan(0, length);

    // It leaves the start of each run, which scattering moves to its end.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Count(ReadOnlySpan<Seat> seats, ReadOnlySpan<int> places, Span<int> ends)
    {
        ends.Clear();
        foreach (var place in places)
        {
            ends[seats[place].Slot]++;
        }

        for (int slot = 0, start = 0; slot < ends.Length; slot++)
        {
            (ends[slot], start) = (start, start + ends[slot]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Scatter(Batch batch, ReadOnlySpan<int> places, Span<int> ends, Span<TickRow> runs)
    {
        var seats = batch.Seats;
        var rows = batch.Rows;
        foreach (var place in places)
        {
            runs[ends[seats[place].Slot]++] = rows[place];
        }
    }

    // Picking this shard's ticks without a branch spares a misprediction for every other tick.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private ReadOnlySpan<int> Select(ReadOnlySpan<Seat> seats)
    {
        var places = Room(ref _places, seats.Length);
        var (count, own) = (0, shard);
        for (var i = 0; i < seats.Length; i++)
        {
            places[count] = i;
            count += seats[i].Shard == own ? 1 : 0;
        }

        return places[..count];
    }
}
