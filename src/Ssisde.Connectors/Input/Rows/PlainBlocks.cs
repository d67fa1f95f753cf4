using System.Runtime.CompilerServices;
using Ssisde.Connectors.Input.Layouts;
using Ssisde.Connectors.Input.Sources;
using Ssisde.Connectors.Input.Times;
using Ssisde.Connectors.Input.Values;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Connectors.Input.Rows;

/// <summary>
/// The fast path for blocks of rows with one time, one price and a known symbol. Its loops are compiled in full at once, since most
/// of a replay's reading is done here. For one thread.
/// </summary>
internal sealed class PlainBlocks(Layout layout, TimeParser times, DecimalMark mark, SymbolTable symbols)
{
    private readonly long[] _times = new long[RowBlock.MostRows];
    private readonly double[] _prices = new double[RowBlock.MostRows];

    /// <summary>Decodes rows from the first on, as far as they are plain, and returns how many those are. It changes no state.</summary>
    /// <param name="block">The rows.</param>
    /// <param name="fileSymbol">The symbol of a layout that has no column for it.</param>
    /// <param name="ticks">Room for a tick a row.</param>
    public int Decode(in RowBlock block, SymbolState? fileSymbol, Span<SourceTick> ticks)
    {
        var count = ReadPrices(block, _prices.AsSpan(0, ReadTimes(block, _times.AsSpan(0, block.Count))));
        return Assemble(block, fileSymbol, ticks[..count]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int ReadTimes(in RowBlock block, Span<long> into)
    {
        var text = block.Text;
        var starts = block.Starts;
        var (parser, stride) = (times, block.Stride);
        var row = into.IsEmpty ? 0 : parser.ReadAlike(text, starts[layout.Time..], stride, into);
        for (var at = layout.Time + (row * stride); row < into.Length; row++, at += stride)
        {
            if (!parser.TryParseQuickly(text[starts[at]..(starts[at + 1] - 1)], out var time))
            {
                break;
            }

            into[row] = time;
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int ReadPrices(in RowBlock block, Span<double> into)
    {
        var text = block.Text;
        var starts = block.Starts;
        var (point, stride, row) = (mark, block.Stride, 0);
        for (var at = layout.Price; row < into.Length; row++, at += stride)
        {
            if (!Numbers.TryParse(text, starts[at], starts[at + 1] - 1, point, out var price))
            {
                break;
            }

            into[row] = price;
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Assemble(in RowBlock block, SymbolState? fileSymbol, Span<SourceTick> ticks)
    {
        var text = block.Text;
        var starts = block.Starts;
        var (series, stride, row) = (layout.Series, layout.Symbol < 0 ? 0 : block.Stride, 0);
        var (known, instants, prices) = (symbols, _times, _prices);
        for (var at = layout.Symbol; row < ticks.Length; row++, at += stride)
        {
            if ((at < 0 ? fileSymbol : known.Find(text[starts[at]..(starts[at + 1] - 1)])) is not { } symbol || symbol.Series != series)
            {
                break;
            }

            ticks[row] = new SourceTick(symbol.Name, Timestamp.FromUnixNanoseconds(instants[row]), prices[row]);
        }

        return row;
    }
}
