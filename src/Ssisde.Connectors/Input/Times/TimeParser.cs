using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using Ssisde.Connectors.Input.Text;
using Ssisde.Connectors.Input.Values;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Connectors.Input.Times;

/// <summary>Reads the times of one source. The usual forms cost no allocation. For one thread.</summary>
/// <param name="style">What the source's times leave unsaid.</param>
/// <param name="clock">The zone of times that name none, or null for UTC.</param>
/// <param name="mark">The decimal mark of model times.</param>
internal sealed class TimeParser(TimeStyle style, LocalClock? clock, DecimalMark mark = DecimalMark.Unknown)
{
    private const int MaxLength = 80;
    private const long None = long.MinValue;

    private readonly MinuteCache _minute = new();
    private readonly byte[] _joined = new byte[2 * MaxLength];
    private readonly int? _day = style.Day?.DayNumber - DateText.EpochDay;
    private readonly bool _isModelTime = style.Numbers == TimeNumbers.Model;
    private readonly bool _takesAnyEpoch = style is { Numbers: TimeNumbers.Epoch, Unit: null, Pattern: null };
    private NamedZones? _named;

    public TimeStyle Style => style;

    /// <summary>Reads a usual epoch, or a clock time in the same minute as the last. It changes no state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryParseQuickly(ReadOnlySpan<byte> cell, out long nanoseconds) =>
        _minute.TryRead(cell, out nanoseconds) || (_takesAnyEpoch && Epochs.TryRead(cell, out nanoseconds));

    /// <inheritdoc cref="MinuteCache.ReadAlike"/>
    public int ReadAlike(ReadOnlySpan<byte> text, ReadOnlySpan<int> starts, int stride, Span<long> into) =>
        _minute.ReadAlike(text, starts, stride, into);

    public bool TryParse(ReadOnlySpan<byte> cell, out Timestamp time)
    {
        if (!TryParseQuickly(cell, out var raw))
        {
            raw = Parse(cell);
        }

        time = new Timestamp(raw, _isModelTime);
        return raw != None;
    }

    /// <summary>A date and a time cell as one, which is valid until the next call.</summary>
    public ReadOnlySpan<byte> Join(ReadOnlySpan<byte> date, ReadOnlySpan<byte> time)
    {
        date = CellText.Trim(date);
        time = CellText.Trim(time);
        var isWhole = style is { Numbers: TimeNumbers.Epoch, Pattern: null } && time.Length >= 10 && !time[..3].ContainsAny(":."u8);
        if (isWhole || date.Length >= MaxLength || time.Length is 0 or >= MaxLength)
        {
            return time;
        }

        // A spreadsheet gives a date its midnight.
        date = date.EndsWith("00:00:00"u8) ? date[..^8].TrimEnd(" T"u8) : date;
        var zeros = style.Numbers == TimeNumbers.ClockDigits ? Math.Max(0, style.ClockWidth - Digits.Read(time, out _)) : 0;
        date.CopyTo(_joined);
        _joined[date.Length] = (byte)' ';
        _joined.AsSpan(date.Length + 1, zeros).Fill((byte)'0');
        time.CopyTo(_joined.AsSpan(date.Length + 1 + zeros));
        return _joined.AsSpan(0, date.Length + 1 + zeros + time.Length);
    }

    /// <summary>True when the cell failed only because its day and month could be swapped.</summary>
    public bool IsAmbiguous(ReadOnlySpan<byte> cell) =>
        style.Pattern is null && CalendarText.TryParse(CellText.Trim(cell), style.Order, out var time) && time.IsAmbiguous;

    /// <summary>Why a cell could not be read, and what would help.</summary>
    public string Explain(ReadOnlySpan<byte> cell) =>
        CellText.Trim(cell).IsEmpty ? "the time is missing"
        : $"the time {CellText.Quote(cell)} " + (
            style.Pattern is not null ? "does not fit InputOptions.TimeFormat"
            : CalendarText.TryParse(CellText.Trim(cell), style.Order, out var time)
                ? time.IsAmbiguous ? "may have its day or its month first; "
                    + "give InputOptions.TimeFormat = dmy or InputOptions.TimeFormat = mdy"
                : (time.Day ?? _day) is null ? "has no date; give InputOptions.Date"
                : time.ZoneAt > 0 ? "names an unknown zone, or an hour that its clocks skip"
                : "does not exist in the zone, whose clocks skip that hour"
            : Numbers.TryParse(cell, mark, out _) ? "is out of range; InputOptions.TimeUnit and InputOptions.Date say what a number counts"
            : "is in no known form; InputOptions.TimeFormat gives another");

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private long Parse(ReadOnlySpan<byte> cell)
    {
        var digits = Digits.Read(cell, out var whole);
        var (length, fraction) = (digits, 0L);
        if (length < cell.Length && cell[length] == '.')
        {
            length += 1 + Digits.ReadFraction(cell[(length + 1)..], out fraction);
        }

        // 20260302, 202603021430 and 20260302143000123 are dates. As epochs they would lie before 1977 or after 2570.
        var mayBeDate = digits is 8 or 12 or 14 or 17 && style is { Unit: null, Numbers: TimeNumbers.Epoch }
            && cell is [(byte)'1', (byte)'9', ..] or [(byte)'2', (byte)'0', ..];
        return length == cell.Length && digits is > 0 and <= 19 && !mayBeDate && !_isModelTime && style.Pattern is null
            ? FromNumber(whole, fraction, _day)
            : ParseText(CellText.Trim(cell), cell.Length);
    }

    private long ParseText(ReadOnlySpan<byte> cell, int untrimmedLength) =>
        cell.Length is 0 or > MaxLength ? None
        : _isModelTime ? Numbers.TryParse(cell, mark, out var model) ? BitConverter.DoubleToInt64Bits(model + 0.0) : None
        : cell.Length < untrimmedLength ? TryParse(cell, out var trimmed) ? trimmed.Raw : None
        : style.Pattern is not null ? FromPattern(cell, style.Pattern)
        : style.Numbers == TimeNumbers.SinceMidnight && cell.LastIndexOf((byte)' ') is > 0 and var gap && !cell.Contains((byte)':')
            ? CalendarText.TryParse(cell[..gap], style.Order, out var date) && !date.IsAmbiguous
                ? FromWrittenNumber(cell[(gap + 1)..], date.Day) : None
        : CalendarText.TryParse(cell, style.Order, out var time) ? FromCalendar(cell, time)
        : FromWrittenNumber(cell, _day);

    private long FromCalendar(ReadOnlySpan<byte> cell, in CalendarTime time)
    {
        if (time.IsAmbiguous || (time.Day ?? _day) is not { } day)
        {
            return None;
        }

        var wall = (day * CalendarText.Day) + time.Clock.GetValueOrDefault();
        var isRepeated = false;
        var utc = time.Offset is { } offset ? wall - (offset * CalendarText.Second)
            : time.ZoneAt > 0 ? (_named ??= new NamedZones()).ToUtc(cell[time.ZoneAt..], wall, out isRepeated) ?? None
            : time.Clock is null && style.KeepsDatesInUtc ? wall
            : ToUtc(wall, out isRepeated);

        // Bare digits stay out of the cache, since with one more of them the text is an epoch.
        if (utc != None && !isRepeated && Digits.Read(cell, out _) <= 8)
        {
            _minute.Learn(cell, time, utc);
        }

        return utc;
    }

    private long FromNumber(ulong whole, long billionths, int? day)
    {
        switch (style.Numbers)
        {
            case TimeNumbers.Epoch:
                return (style.Unit ?? Epochs.UnitOf(whole)) is { } unit ? Epochs.ToNanoseconds(whole, billionths, unit) ?? None : None;

            case TimeNumbers.SinceMidnight when day is not null
                && Epochs.ToNanoseconds(whole, billionths, style.Unit!.Value) is < 2 * CalendarText.Day and var since:
                return ToUtc((day.Value * CalendarText.Day) + since, out _);

            case TimeNumbers.ClockDigits when day is not null:
                return ClockDigits.ToNanoseconds(whole, style.ClockWidth) is { } clock
                    ? ToUtc((day.Value * CalendarText.Day) + clock + billionths, out _) : None;

            // Day 25,569 is 1970-01-01. A spreadsheet's time is good to the millisecond.
            case TimeNumbers.SerialDays when whole < 130_000:
                return ToUtc((((long)whole - 25_569) * CalendarText.Day) + ((long)Math.Round(billionths * 0.0864) * 1_000_000), out _);

            default:
                return None;
        }
    }

    /// <summary>Reads a number with an exponent, a sign, a decimal comma or thousands.</summary>
    private long FromWrittenNumber(ReadOnlySpan<byte> cell, int? day)
    {
        var text = CellText.Decode(cell);
        if (!decimal.TryParse(NumberText.ToPlain(text, mark), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            || Math.Abs(number) > long.MaxValue)
        {
            return None;
        }

        var size = Math.Abs(number);
        var time = FromNumber((ulong)size, (long)(size % 1 * CalendarText.Second), day);
        return number >= 0 ? time : style is { Numbers: TimeNumbers.Epoch, Unit: not null } && time != None ? -time : None;
    }

    private long FromPattern(ReadOnlySpan<byte> cell, string pattern)
    {
        const DateTimeStyles Styles = DateTimeStyles.AllowWhiteSpaces | DateTimeStyles.AdjustToUniversal
            | DateTimeStyles.NoCurrentDateDefault;
        Span<char> text = stackalloc char[MaxLength];
        text = text[..Encoding.UTF8.GetChars(cell, text)];
        if (!DateTime.TryParseExact(text, pattern, CultureInfo.InvariantCulture, Styles, out var time))
        {
            return None;
        }

        time = time.Year == 1 && style.Day is { } day ? day.ToDateTime(TimeOnly.FromDateTime(time), time.Kind) : time;
        var nanoseconds = (time - DateTime.UnixEpoch).Ticks * 100;
        return time.Year is <= 1677 or >= 2262 ? None : time.Kind == DateTimeKind.Utc ? nanoseconds : ToUtc(nanoseconds, out _);
    }

    private long ToUtc(long wall, out bool isRepeated)
    {
        isRepeated = false;
        return clock is null || style.IsUtc ? wall : clock.TryToUtc(wall, out var utc, out isRepeated) ? utc : None;
    }
}
