using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ssisde.Online.Blocks;
using Ssisde.Online.Functions;
using Ssisde.Online.Models;
using Ssisde.Online.State;

namespace Ssisde.Online.Refit;

/// <summary>The newest blocks' moves without jumps, on which a model's noise is tested. A window without bound keeps them all.</summary>
internal sealed class RecentMoves(Extent window) : IPersistent
{
    // Enough to see a variance that is a quarter off, and few enough to be a fifth of a symbol's memory.
    private const int Kept = 400;

    private readonly List<BlockMove> _ring = [];
    private readonly int _capacity = window == EstimationOptions.WholePath ? int.MaxValue : Kept;
    private int _oldest;

    public void Add(in Block block)
    {
        var move = BlockMove.Of(block);
        if (_ring.Count == _capacity)
        {
            _ring[_oldest] = move;
            _oldest = (_oldest + 1) % _capacity;
            return;
        }

        if (_ring.Count == _ring.Capacity)
        {
            _ring.Capacity = (int)Math.Clamp(2L * _ring.Count, 25, _capacity);
        }

        _ring.Add(move);
    }

    /// <summary>Tests an equation on the newest <paramref name="blocks"/> at most, and gives the mean of (ΔX − μΔt)² over them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (NoiseTest Noise, double Mse) Test(Curve drift, Curve sigma, double clockFactor, long blocks)
    {
        var (count, squares, sums) = ((int)Math.Min(blocks, _ring.Count), 0.0, default(NoiseSums));
        var ring = CollectionsMarshal.AsSpan(_ring);
        for (int i = 0, at = (_oldest + ring.Length - count) % ring.Length; i < count; i++, at = at + 1 == ring.Length ? 0 : at + 1)
        {
            var miss = ring[at].Dx - drift.At(ring[at].X) * ring[at].Dt;
            sums.Add(RecoveredBlock.Of(drift, sigma, ring[at], clockFactor));
            squares += miss * miss;
        }

        return (new NoiseTest(sums), squares / count);
    }

    public void Persist(StateArchive archive)
    {
        // In columns, which spares each move its fields' names.
        var x = Column(archive, "x", move => move.X);
        var dx = Column(archive, "dx", move => move.Dx);
        var dt = Column(archive, "dt", move => move.Dt);
        var noise = Column(archive, "quoteNoise", move => move.QuoteNoise);
        var volatility = Column(archive, "volatility", move => move.Volatility);
        archive.Value("oldest", ref _oldest);
        if (archive.IsLoading)
        {
            _ring.Clear();
            _ring.Capacity = x.Length;
            _ring.AddRange(x.Select((price, i) => new BlockMove(price, dx[i], dt[i], noise[i], volatility.ElementAtOrDefault(i))));
        }
    }

    /// <summary>Saves one field of every move, or returns the saved ones.</summary>
    private T[] Column<T>(StateArchive archive, string name, Func<BlockMove, T> field)
        where T : unmanaged, INumber<T>
    {
        if (archive.IsLoading)
        {
            return archive.Array<T>(name, []);
        }

        var column = _ring.Count <= Kept ? stackalloc T[_ring.Count] : new T[_ring.Count];
        for (var i = 0; i < column.Length; i++)
        {
            column[i] = field(_ring[i]);
        }

        archive.Values(name, column);
        return [];
    }
}
