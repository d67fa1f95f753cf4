using Ssisde.Connectors.Input.Layouts;
using Ssisde.Connectors.Input.Sources;
using Ssisde.Connectors.Input.Values;

namespace Ssisde.Connectors.Input.Delimited;

/// <summary>
/// A short look at a table. A service judges hundreds of bodies a second, and a whole sample costs it more than reading the rows does.
/// </summary>
internal static class Glance
{
    private const int Bytes = 1024;
    private const int FewestRows = 10;

    /// <summary>
    /// The first rows, if they leave nothing for later ones to settle: the header names a time, a price and perhaps a symbol, and no
    /// more; the times are epochs or start with their year; and a price shows the decimal point.
    /// </summary>
    public static TableSample? At(ReadOnlySpan<byte> text, SourceContext context)
    {
        if (text.Length <= 2 * Bytes || context.Options.Where.Count > 0
            || TableSample.Of(text[..Bytes], isFinal: false, context) is not { FirstLine: 2, RowCount: >= FewestRows } table)
        {
            return null;
        }

        var time = table.Columns.Find(column => column.Name.Time <= ColumnName.PlainTime);
        var price = table.Columns.Find(column => column.Name.IsSurelyPrice);
        var hasSymbol = table.Columns.Exists(column => column.Name.Symbol != ColumnName.No);
        return time is not null && price is not null && table.Width == (hasSymbol ? 3 : 2)
            && time.Cells.All(cell => cell is [_, _, _, _, '-', _, _, '-', ..] || (CellShapes.IsWhole(cell) && CellShapes.IsEpoch(cell)))
            && price.Cells.All(cell => NumberText.IsPlain(cell)) && price.Cells.Any(cell => NumberText.MarkOf(cell) == DecimalMark.Point)
                ? table
                : null;
    }
}
