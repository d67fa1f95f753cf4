using System.Runtime.CompilerServices;
using Ssisde.Online.Functions;

namespace Ssisde.Online.Refit;

/// <summary>
/// Where a <see cref="Pane"/> keeps each entry of its table of sums. Its three matrices are symmetric, and in the first two the product
/// of two powers depends only on their sum. So a cubic's 56 entries take 32 places. Immutable.
/// </summary>
internal sealed class PaneLayout
{
    private static readonly ConditionalWeakTable<FunctionLibrary, PaneLayout> Known = [];

    private readonly int[] _places;
    private readonly int[] _entries;

    private PaneLayout(FunctionLibrary library)
    {
        (Library, Size) = (library, new LocalBasis(library, 0).Size);
        var all = Enumerable.Range(0, Size * Size).Select(i => (J: i / Size, K: i % Size)).ToList();
        (int, int) Unordered((int J, int K) pair) => (Math.Min(pair.J, pair.K), Math.Max(pair.J, pair.K));
        (int, int) Product((int J, int K) pair) => Math.Max(pair.J, pair.K) > library.Degree
            ? Unordered(pair)
            : ((pair.J + pair.K) / 2, (pair.J + pair.K + 1) / 2);

        (Products, Pairs) = ([.. all.Select(Product).Distinct()], [.. all.Select(Unordered).Distinct()]);
        var targets = (2 * Products.Length) + Pairs.Length;
        int Place(int j, int column) => (column / Size, column % Size) switch
        {
            _ when column >= 3 * Size => targets + ((column - (3 * Size)) * Size) + j,
            (2, var k) => (2 * Products.Length) + Array.IndexOf(Pairs, Unordered((j, k))),
            var (matrix, k) => (matrix * Products.Length) + Array.IndexOf(Products, Product((j, k))),
        };

        _places = [.. Enumerable.Range(0, Size * Width).Select(entry => Place(entry / Width, entry % Width))];
        _entries = [.. Enumerable.Range(0, targets + (2 * Size)).Select(place => Array.IndexOf(_places, place))];
    }

    public FunctionLibrary Library { get; }

    /// <summary>The functions of the local basis, and so the rows of the table.</summary>
    public int Size { get; }

    /// <summary>The columns of the table.</summary>
    public int Width => (3 * Size) + 2;

    /// <summary>The places in all: those of each matrix in turn, and then those of the last two columns.</summary>
    public int Length => _entries.Length;

    /// <summary>For each place of the first two matrices, two functions whose product it sums.</summary>
    public (int J, int K)[] Products { get; }

    /// <summary>For each place of the third matrix, its row and column.</summary>
    public (int J, int K)[] Pairs { get; }

    public static PaneLayout Of(FunctionLibrary library) => Known.GetValue(library, static one => new PaneLayout(one));

    public int PlaceOf(int row, int column) => _places[(row * Width) + column];

    /// <summary>Writes out the whole table, row by row, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Unpack(ReadOnlySpan<double> sums, Span<double> table)
    {
        Gather(sums, _places, table);
        return table;
    }

    public void Pack(ReadOnlySpan<double> table, Span<double> sums) => Gather(table, _entries, sums);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(ReadOnlySpan<double> from, int[] places, Span<double> to)
    {
        for (var i = 0; i < places.Length; i++)
        {
            to[i] = from[places[i]];
        }
    }
}
