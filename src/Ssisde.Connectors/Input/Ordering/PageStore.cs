using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ssisde.Connectors.Input.Sources;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Connectors.Input.Ordering;

/// <summary>
/// Pages of rows that wait to be put in order, for all the sources of one reading. The first stay in memory and the rest share one
/// temporary file. For one thread.
/// </summary>
/// <param name="memoryPages">The pages kept in memory. The default is 32 MiB of them.</param>
internal sealed class PageStore(int memoryPages = 1024) : IDisposable
{
    public const int PageRows = 1024;

    private static readonly int PageBytes = PageRows * Unsafe.SizeOf<StoredRow>();

    /// <summary>Each page's rows, or null where they are in the file.</summary>
    private readonly List<StoredRow[]?> _pages = [];

    private readonly Stack<int> _free = [];
    private readonly List<SymbolName> _symbols = [];
    private readonly Dictionary<SymbolName, int> _numbers = [];

    /// <summary>The latest symbol of each hash, which spares most rows the dictionary.</summary>
    private (SymbolName? Symbol, int Number)[]? _recent;

    private FileStream? _file;

    public long BytesInUse => (long)(_pages.Count - _free.Count) * PageBytes;

    /// <summary>Why the file could not be written. Pages then stay in memory, so the caller must stop adding them.</summary>
    public Exception? Failure { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public StoredRow Pack(in SourceTick tick)
    {
        _recent ??= new (SymbolName?, int)[512];
        ref var recent = ref _recent[tick.Symbol.Hash & (_recent.Length - 1)];
        if (!ReferenceEquals(recent.Symbol, tick.Symbol))
        {
            recent = (tick.Symbol, NumberOf(tick.Symbol));
        }

        var time = tick.Time;
        return new StoredRow
        {
            Time = time.Raw,
            IsModelTime = time.IsModelTime,
            Price = tick.Price,
            Symbol = recent.Number,
            Skip = tick.Skip,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SourceTick Unpack(in StoredRow row) => row.Skip == SkipReason.None
        ? new SourceTick(_symbols[row.Symbol], new Timestamp(row.Time, row.IsModelTime), row.Price)
        : new SourceTick(_symbols[row.Symbol], row.Skip);

    /// <summary>Keeps a copy of a full page, and returns its number.</summary>
    public int Write(StoredRow[] rows)
    {
        if (!_free.TryPop(out var page))
        {
            page = _pages.Count;
            _pages.Add(null);
        }

        if (page < memoryPages || _pages[page] is not null || !TryWriteFile(page, rows))
        {
            rows.CopyTo(_pages[page] ??= new StoredRow[PageRows], 0);
        }

        return page;
    }

    public void Read(int page, StoredRow[] into)
    {
        if (_pages[page] is { } rows)
        {
            rows.CopyTo(into, 0);
            return;
        }

        _file!.Position = OffsetOf(page);
        _file.ReadExactly(MemoryMarshal.AsBytes(into.AsSpan()));
    }

    public void Free(int page) => _free.Push(page);

    public void Dispose() => _file?.Dispose();

    private int NumberOf(SymbolName symbol)
    {
        if (_numbers.TryAdd(symbol, _symbols.Count))
        {
            _symbols.Add(symbol);
        }

        return _numbers[symbol];
    }

    private long OffsetOf(int page) => (long)(page - memoryPages) * PageBytes;

    private bool TryWriteFile(int page, StoredRow[] rows)
    {
        try
        {
            (_file ??= Spool.Create()).Position = OffsetOf(page);
            _file.Write(MemoryMarshal.AsBytes(rows.AsSpan()));
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Failure = error;
            return false;
        }
    }
}
