using System.Text;
using Ssisde.Connectors.Input.Containers;
using Ssisde.Connectors.Input.Delimited;
using Ssisde.Connectors.Input.Json;
using Ssisde.Connectors.Input.Layouts;
using Ssisde.Connectors.Input.Rows;
using Ssisde.Connectors.Input.Sources;
using Ssisde.Connectors.Input.Text;
using Ssisde.Online;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Connectors.Input.Files;

/// <summary>A source's text, unpacked and in UTF-8, with the format that its first bytes show.</summary>
internal sealed class SourceText(SourceContext context) : IDisposable
{
    /// <summary>A table is judged by so many rows if a sample of <see cref="LongSampleBytes"/> can hold them.</summary>
    private const int EnoughRows = 20;

    private const int LongSampleBytes = 1 << 20;

    private int _sampleBytes = ByteWindow.SampleBytes;
    private bool _isNotUnicode;

    public ByteWindow Window { get; private set; } = Unpacking.OpenText(context);

    public Func<ByteWindow, SourceContext, IRowReader> CreateReader { get; private set; } = (_, _) => new NoRows();

    public bool IsJson { get; private set; }

    /// <summary>True when the source's own bytes are lines that can each be read alone.</summary>
    public bool IsPlainLines { get; private set; }

    /// <summary>The first bytes, as they were before any row was read.</summary>
    public byte[] Sample { get; private set; } = [];

    /// <summary>Finds the format.</summary>
    /// <exception cref="InputException">The text holds no ticks, or leaves a doubt.</exception>
    public void Open()
    {
        context.Reopen = context.Source.CanReopen ? Unpacking.OpenText : null;
        RefuseOtherFormats(Window.Sample());
        DetectCodePage();
        try
        {
            DetectFormat();
        }
        catch (InputException error) when (_isNotUnicode)
        {
            throw new InputException($"{error.Message} {CodePages.Advice}", error);
        }

        Sample = context.Run.IsStateless ? [] : Window.Unread[..Math.Min(Window.Unread.Length, _sampleBytes)].ToArray();
    }

    public void Dispose() => Window.Dispose();

    private void RefuseOtherFormats(ReadOnlySpan<byte> sample)
    {
        if (sample.Count((byte)0) > sample.Length / 200 && sample.TrimEnd((byte)0).Contains((byte)0))
        {
            throw context.NoTicks(sample.Length > 262 && sample[257..].StartsWith("ustar"u8)
                ? "this is a tar archive. Unpack it, and give the folder."
                : "this is not text, nor a Parquet, Arrow, Excel, zip, gzip or zstd file.");
        }

        // Many sites offer a web page or XML under the name of a workbook.
        var start = sample[..Math.Min(sample.Length, 200)].TrimStart(JsonFormat.Blanks);
        if (start is [(byte)'<', ..] && CellText.Decode(start[1..]).Split(' ', '>', '\r', '\n')[0].ToUpperInvariant()
            is "?XML" or "!DOCTYPE" or "HTML" or "TABLE" or "META")
        {
            throw context.NoTicks("this is a web page or XML. If a spreadsheet opens it, save it from there as CSV or .xlsx.");
        }
    }

    private void DetectCodePage()
    {
        _isNotUnicode = context.Options.Encoding is null && !CodePages.IsUtf8(Window.Sample());
        if (_isNotUnicode && CodePages.Detect(Window.Sample()) is { } found)
        {
            _isNotUnicode = false;
            context.NoticeOnce("encoding", $"the text is read as {found.WebName}; InputOptions.Encoding names another code page.");
            context.Wrappings.Add(found.WebName);
            Window = new ByteWindow(Encoding.CreateTranscodingStream(Window.AsStream(), found, Encoding.UTF8), context.Source);
        }
    }

    private void DetectFormat()
    {
        var (plain, name) = (Window, (string?)null);
        Window = LooseJson.Tidy(Window, context.Source);
        IsJson = JsonFormat.IsJson(Window.Sample());
        if (IsJson && JsonTables.AsCsv(Window, context) is { } table)
        {
            (Window, IsJson, name) = (new ByteWindow(table, context.Source), false, "a JSON table");
        }

        var json = IsJson ? new JsonFormat(Window.Sample(), context) : null;
        CreateReader = json is not null ? json.CreateReader : DetectTable(name) is { } format ? format.CreateReader : CreateReader;
        IsPlainLines = Window == plain && json?.HasLines != false && context.Wrappings.Count == 0 && !context.Source.IsMember;
    }

    private TableFormat? DetectTable(string? name)
    {
        if (context.Run.Kind == RunKind.Body && Glance.At(Window.Sample(), context) is { } plain)
        {
            return new TableFormat(plain, name, context);
        }

        // Long lines need a longer sample, and a pipe may have sent no more than its header.
        for (var size = ByteWindow.SampleBytes; ;)
        {
            var sample = Window.Sample(size);
            var isFinal = Window.Ended && sample.Length == Window.Unread.Length;
            var table = TableSample.Of(sample, isFinal, context);
            if (table is not null && (isFinal || size >= LongSampleBytes || table.RowCount >= (sample.Length < size ? 1 : EnoughRows)))
            {
                _sampleBytes = sample.Length;
                return new TableFormat(table, name, context);
            }

            if (isFinal)
            {
                return null;
            }

            if (size > InputLimits.LineBytes && sample.Length == size && sample.ContainsAny((byte)'\n', (byte)'\r'))
            {
                throw context.NoTicks($"there is no row in its first {InputLimits.LineBytes >> 20} MiB, which is the limit.");
            }

            if (sample.Length < size || size > InputLimits.LineBytes)
            {
                Window.Fill(1);
            }
            else
            {
                size = Math.Min(16 * size, InputLimits.LineBytes + 1);
            }
        }
    }

    private sealed class NoRows : IRowReader
    {
        public int Read(Span<SourceTick> buffer) => 0;
    }
}
