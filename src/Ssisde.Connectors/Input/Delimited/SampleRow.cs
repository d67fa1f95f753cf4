using Ssisde.Connectors.Input.Layouts;
using Ssisde.Connectors.Input.Rows;
using Ssisde.Connectors.Input.Sources;
using Ssisde.Connectors.Input.Text;

namespace Ssisde.Connectors.Input.Delimited;

/// <summary>One of a table's first rows, which may be a title, the header or data.</summary>
/// <param name="cells">Its cells, empty where the value is missing.</param>
/// <param name="line">Its line, from 1.</param>
/// <param name="start">The bytes before it.</param>
/// <param name="end">The bytes up to the next line.</param>
/// <param name="isComment">True for a comment, which may yet be the header, as NumPy writes it.</param>
internal sealed class SampleRow(string[] cells, int line, int start, int end, bool isComment)
{
    private int? _values;
    private int? _roles;

    public string[] Cells => cells;

    public int Width => cells.Length;

    public int Line => line;

    public int Start => start;

    public int End => end;

    public bool IsComment => isComment;

    /// <summary>The cells up to the last that is not empty.</summary>
    public int Used => Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;

    /// <summary>How many cells are numbers or times.</summary>
    public int Values => _values ??= cells.Count(CellShapes.IsValue);

    /// <summary>How many different cells are the usual names of a tick's parts.</summary>
    public int Roles => _roles ??= cells.Distinct().Count(cell => cell.Length < 60 && new ColumnName(cell).HasRole);

    /// <summary>True for a row of words, or of usual names with one number among them.</summary>
    public bool MayBeHeader => Width > 1 && ((Values == 0 && !isComment) || (Values <= 1 && Roles >= 2 && !cells.Any(CellShapes.IsTime)));

    public bool IsSurelyHeader => MayBeHeader && Roles >= 2;

    /// <summary>Splits the first whole rows that say anything. Comments do not count towards <paramref name="most"/>.</summary>
    public static List<SampleRow> Split(ReadOnlySpan<byte> text, bool isFinal, byte delimiter, int most, SourceContext context)
    {
        var rows = new List<SampleRow>();
        Span<int> starts = stackalloc int[Math.Min(text.Length + 1, InputLimits.Columns) + 1];
        var (at, line) = (0, 1);
        while (at < text.Length && rows.Count < most && LineSplitter.Split(text[at..], isFinal, delimiter, starts) is { } record)
        {
            if (record.Cells > InputLimits.Columns && rows.Count == 0 && delimiter != ' ')
            {
                throw context.Source.Error($"there are more columns than the limit of {InputLimits.Columns}.", line);
            }

            var isComment = CellText.IsFiller(text.Slice(at, record.Length));
            if (record.Cells <= InputLimits.Columns && (!isComment || (text[at] == '#' && record.Cells > 1)))
            {
                var row = new Row(text[at..], starts[..(record.Cells + 1)]);
                var cells = new string[record.Cells];
                for (var i = 0; i < cells.Length; i++)
                {
                    cells[i] = CellText.IsMissing(row[i]) ? "" : CellText.Value(row[i]);
                }

                // Among a header's names, NA is a ticker.
                var isOfWords = cells.Contains("") && !cells.Any(CellShapes.IsValue);
                for (var i = 0; isOfWords && i < cells.Length; i++)
                {
                    cells[i] = CellText.Value(row[i]) is { Length: 2 or 3 } name && name.All(char.IsAsciiLetterUpper) ? name : cells[i];
                }

                rows.Add(new SampleRow(cells, line, at, at + record.Consumed, isComment));
                most += isComment ? 1 : 0;
            }

            (at, line) = (at + record.Consumed, line + record.Lines);
        }

        return rows;
    }

    public string ValueAt(int column) => column < Width ? cells[column] : "";
}
