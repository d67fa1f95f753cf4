using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ssisde.Connectors.Input.Values;

namespace Ssisde.Connectors.Input.Times;

/// <summary>
/// The range that each byte of a time may have, if it is to differ from a known one only in its seconds and their decimals. Two
/// vectors, which may overlap, test a whole cell.
/// </summary>
internal readonly struct Likeness
{
    private const int Width = 16;
    private const int MostDecimals = 8;

    private readonly Vector128<byte> _headLeast;
    private readonly Vector128<byte> _headRange;
    private readonly Vector128<byte> _tailLeast;
    private readonly Vector128<byte> _tailRange;
    private readonly int _secondsAt;
    private readonly int _wordAt;
    private readonly ulong _decimalsMask;
    private readonly long _lastDecimal;

    /// <param name="cell">The known time.</param>
    /// <param name="secondsAt">Where its two digits of seconds are.</param>
    /// <param name="decimalsAt">Where their decimals start.</param>
    /// <param name="end">Where those end, or the seconds if there are none.</param>
    public Likeness(ReadOnlySpan<byte> cell, int secondsAt, int decimalsAt, int end)
    {
        var decimals = Math.Max(end - decimalsAt, 0);
        if (cell.Length is < Width or > 2 * Width || decimals > MostDecimals || end < secondsAt + 2)
        {
            return;
        }

        Span<byte> least = stackalloc byte[cell.Length], range = stackalloc byte[cell.Length];
        for (var i = 0; i < cell.Length; i++)
        {
            range[i] = (byte)(i == secondsAt ? 5 : i == secondsAt + 1 || (i >= decimalsAt && i < end) ? 9 : 0);
            least[i] = range[i] > 0 ? (byte)'0' : cell[i];
        }

        (_headLeast, _headRange) = (Vector128.Create<byte>(least), Vector128.Create<byte>(range));
        (_tailLeast, _tailRange) = (Vector128.Create<byte>(least[^Width..]), Vector128.Create<byte>(range[^Width..]));
        (Length, _secondsAt, _wordAt, _lastDecimal) = (cell.Length, secondsAt, end - 8, Digits.PowersOfTen[9 - decimals]);
        _decimalsMask = decimals == 0 ? 0 : 0x0F0F0F0F0F0F0F0FUL << (8 * (MostDecimals - decimals));
    }

    /// <summary>The bytes of a cell, or 0 if the known one has a form that this cannot read.</summary>
    public int Length { get; }

    /// <summary>Reads the nanoseconds into the minute from a cell of <see cref="Length"/> bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ReadOnlySpan<byte> cell, out long nanoseconds)
    {
        var seconds = (10 * cell[_secondsAt]) + cell[_secondsAt + 1] - (11 * '0');
        nanoseconds = (seconds * CalendarText.Second) + (Digits.Join(Digits.WordAt(cell, _wordAt) & _decimalsMask) * _lastDecimal);
        var head = Vector128.GreaterThan(Vector128.Create(cell) - _headLeast, _headRange);
        var tail = Vector128.GreaterThan(Vector128.Create(cell[^Width..]) - _tailLeast, _tailRange);
        return (head | tail) == Vector128<byte>.Zero;
    }
}
