using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Ssisde.Connectors.Input.Values;

/// <summary>Runs of decimal digits, eight at a time where that is possible.</summary>
internal static class Digits
{
    private const ulong Zeros = 0x3030303030303030;

    public static ReadOnlySpan<long> PowersOfTen => [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Is(byte character) => (uint)(character - '0') <= 9;

    /// <summary>Eight characters, the first of them as the lowest byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong WordAt(ReadOnlySpan<byte> text, int start) => BinaryPrimitives.ReadUInt64LittleEndian(text.Slice(start, 8));

    /// <summary>Reads the digits at the start of <paramref name="text"/> and returns how many they are. Past 19 the value wraps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Read(ReadOnlySpan<byte> text, out ulong value)
    {
        var count = 0;
        value = 0;
        while (text.Length - count >= 8 && TryEight(WordAt(text, count), out var eight))
        {
            value = (value * 100_000_000) + eight;
            count += 8;
        }

        for (; count < text.Length && Is(text[count]); count++)
        {
            value = (value * 10) + (uint)(text[count] - '0');
        }

        return count;
    }

    /// <summary>Reads the digits after a decimal mark as billionths, dropping any past the ninth, and returns how many they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ReadFraction(ReadOnlySpan<byte> text, out long billionths)
    {
        var count = Read(text[..Math.Min(text.Length, 9)], out var value);
        billionths = (long)value * PowersOfTen[9 - count];
        while (count < text.Length && Is(text[count]))
        {
            count++;
        }

        return count;
    }

    /// <summary>
    /// Reads the last <paramref name="count"/> (1 to 8) of eight characters, the first of which is the word's lowest byte.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryLast(ulong word, int count, out uint value) => TryEight(Padded(word, count), out value);

    /// <summary>The last <paramref name="count"/> (1 to 8) characters of a word, after as many zeros as fill it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Padded(ulong word, int count) => ((word ^ Zeros) & (ulong.MaxValue << (64 - (8 * count)))) ^ Zeros;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryEight(ulong word, out uint value)
    {
        var digits = word ^ Zeros;
        value = Join(digits);

        // A byte is above 9 when it has its top bit, or gains it by adding 0x76.
        return ((digits | (digits + 0x7676767676767676)) & 0x8080808080808080) == 0;
    }

    /// <summary>The number that eight bytes of 0 to 9 make, the first of which is the lowest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Join(ulong digits)
    {
        // Neighbouring digits merge into pairs, pairs into fours, and fours into the whole.
        var pairs = ((digits * 10) + (digits >> 8)) & 0x00FF00FF00FF00FF;
        var fours = ((pairs * 100) + (pairs >> 16)) & 0x0000FFFF0000FFFF;
        return (uint)((fours * 10_000) + (fours >> 32));
    }
}
