using System.Runtime.CompilerServices;
using Ssisde.Connectors.Input.Values;

namespace Ssisde.Connectors.Input.Times;

/// <summary>
/// The fast path for calendar times in any form. A time whose text differs from the last one's only in its seconds and their decimals
/// lies in the same minute, so only those digits are read. The text around them is compared eight bytes at a time.
/// </summary>
internal sealed class MinuteCache
{
    private const int LongestPrefix = 24;
    private const int LongestSuffix = 32;

    private readonly byte[] _longSuffix = new byte[LongestSuffix];

    // Three words, which may overlap, cover the text before the seconds. One of only six bytes is masked.
    private ulong _head;
    private ulong _middle;
    private ulong _tail;
    private ulong _prefixMask;
    private int _middleAt;
    private int _tailAt;

    // The last word, masked to what follows the decimals.
    private ulong _suffix;
    private ulong _suffixMask;
    private int _suffixLength;

    private int _secondsAt = int.MaxValue / 2;
    private byte _fractionMark;
    private long _minute;
    private Likeness _like;

    /// <summary>Keeps the minute of a cell that was read as <paramref name="nanoseconds"/>.</summary>
    public void Learn(ReadOnlySpan<byte> cell, in CalendarTime time, long nanoseconds)
    {
        var suffix = cell[time.SuffixAt..];
        if (time.SecondsAt is < 6 or > LongestPrefix || suffix.Length > LongestSuffix || cell[time.SecondsAt] >= '6')
        {
            return;
        }

        (_secondsAt, _suffixLength, _fractionMark) = (time.SecondsAt, suffix.Length, time.FractionMark);
        _tailAt = Math.Max(0, _secondsAt - 8);
        _middleAt = _tailAt / 2;
        _prefixMask = ulong.MaxValue >> (8 * Math.Max(0, 8 - _secondsAt));
        _suffixMask = suffix.IsEmpty ? 0 : ulong.MaxValue << (8 * Math.Max(0, 8 - suffix.Length));
        (_head, _middle, _tail, _suffix) =
            (Digits.WordAt(cell, 0), Digits.WordAt(cell, _middleAt), Digits.WordAt(cell, _tailAt), Digits.WordAt(cell, cell.Length - 8));
        suffix.CopyTo(_longSuffix);
        _minute = nanoseconds - (time.Clock.GetValueOrDefault() % (60 * CalendarText.Second));
        _like = new Likeness(cell, _secondsAt, _secondsAt + (_fractionMark == 0 ? 2 : 3), time.SuffixAt);
    }

    /// <summary>
    /// Reads a column while its cells are also as long as the one that was learnt, as those of most files are, and returns how many
    /// those are. <paramref name="starts"/> begins with the column's first cell.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public int ReadAlike(ReadOnlySpan<byte> text, ReadOnlySpan<int> starts, int stride, Span<long> into)
    {
        var (like, minute, row) = (_like, _minute, 0);
        for (var at = 0; like.Length > 0 && row < into.Length && starts[at + 1] - starts[at] == like.Length + 1; at += stride)
        {
            if (!like.TryRead(text.Slice(starts[at], like.Length), out var nanoseconds))
            {
                break;
            }

            into[row++] = minute + nanoseconds;
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ReadOnlySpan<byte> cell, out long nanoseconds)
    {
        nanoseconds = 0;
        var (at, end) = (_secondsAt, cell.Length - _suffixLength);

        // From here on the cell has at least eight bytes, and all the words lie inside it.
        if (end < at + 2)
        {
            return false;
        }

        var prefix = (Digits.WordAt(cell, 0) ^ _head) | (Digits.WordAt(cell, _middleAt) ^ _middle) | (Digits.WordAt(cell, _tailAt) ^ _tail);
        var (tens, ones) = ((uint)(cell[at] - '0'), (uint)(cell[at + 1] - '0'));
        if (((prefix & _prefixMask) | ((Digits.WordAt(cell, cell.Length - 8) ^ _suffix) & _suffixMask)) != 0 || tens > 5 || ones > 9
            || (_suffixLength > 8 && !HasLongSuffix(cell)))
        {
            return false;
        }

        nanoseconds = _minute + (((tens * 10) + ones) * CalendarText.Second);
        at += 2;
        if (at == end)
        {
            return true;
        }

        if (_fractionMark != 0 && cell[at++] != _fractionMark)
        {
            return false;
        }

        var decimals = end - at;
        if (decimals == 9 && Digits.Is(cell[at]))
        {
            nanoseconds += (cell[at] - '0') * 100_000_000L;
        }
        else if (decimals is < 1 or > 8)
        {
            return false;
        }

        var isNumber = Digits.TryLast(Digits.WordAt(cell, end - 8), Math.Min(decimals, 8), out var fraction);
        nanoseconds += fraction * Digits.PowersOfTen[9 - decimals];
        return isNumber;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool HasLongSuffix(ReadOnlySpan<byte> cell) => cell.EndsWith(_longSuffix.AsSpan(0, _suffixLength));
}
