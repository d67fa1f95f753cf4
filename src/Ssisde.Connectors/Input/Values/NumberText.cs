using System.Globalization;
using System.Text;

namespace Ssisde.Connectors.Input.Values;

/// <summary>
/// Numbers as people and spreadsheets write them: <c>1.234,50</c>, <c>$1,234.50</c>, <c>1 234</c>, <c>(5.25)</c>, <c>5.25-</c>.
/// </summary>
internal static class NumberText
{
    public const int MaxLength = 400;

    private const string NeverInNumbers = ":/;TS";

    /// <summary>The number with a decimal point and no ornament, or null if it is none.</summary>
    public static string? ToPlain(string text, DecimalMark mark)
    {
        var bare = Bare(text, out var isNegative);
        var exponentAt = bare.AsSpan().IndexOfAny('e', 'E') is >= 0 and var at ? at : bare.Length;
        var (digits, exponent) = (bare[..exponentAt], bare[exponentAt..]);
        mark = mark == DecimalMark.Unknown ? MarkOf(digits) : mark;
        if (mark == DecimalMark.Unknown && digits.Contains(','))
        {
            return null;
        }

        var parts = digits.Split(mark == DecimalMark.Comma ? ',' : '.');
        var groups = parts[0].Split(mark == DecimalMark.Comma ? '.' : ',', ' ', '\'');
        var (whole, decimals) = (string.Concat(groups), parts.Length > 1 ? parts[1] : "");
        var power = exponent is [_, '+' or '-', ..] ? exponent[2..] : exponent.Length > 0 ? exponent[1..] : "0";
        return parts.Length <= 2 && AreThousands(groups) && AreDigits(whole + decimals) && AreDigits(power)
            ? $"{(isNegative ? "-" : "")}{whole}{(decimals.Length > 0 ? "." : "")}{decimals}{exponent}"
            : null;
    }

    /// <summary>True for a number with either mark.</summary>
    public static bool IsNumber(string text) =>
        text.Length is > 0 and <= MaxLength && text.AsSpan().IndexOfAny(NeverInNumbers) < 0
            && (IsPlain(text) || ToPlain(text, DecimalMark.Point) is not null || ToPlain(text, DecimalMark.Comma) is not null);

    /// <summary>
    /// The mark that a number shows beyond doubt. <c>1,234</c> and <c>1.234</c> show none, and <c>1,234,567</c> shows a point.
    /// </summary>
    public static DecimalMark MarkOf(string text) => IsPlain(text) && text is not [.., '.', _, _, _]
        ? text.Contains('.') ? DecimalMark.Point : DecimalMark.Unknown
        : (ToPlain(text, DecimalMark.Point), ToPlain(text, DecimalMark.Comma)) switch
        {
            (not null, null) => DecimalMark.Point,
            (null, not null) => DecimalMark.Comma,
            _ => DecimalMark.Unknown,
        };

    public static bool AreDigits(ReadOnlySpan<char> text) => !text.IsEmpty && !text.ContainsAnyExceptInRange('0', '9');

    /// <summary>True for digits with at most a decimal point among them.</summary>
    public static bool IsPlain(ReadOnlySpan<char> text) =>
        text.IndexOf('.') is >= 0 and var point ? AreDigits(text[..point]) && AreDigits(text[(point + 1)..]) : AreDigits(text);

    /// <summary>Groups of three after a shorter first one, or India's twos before a last three.</summary>
    private static bool AreThousands(string[] groups) =>
        groups.Length == 1 || (groups[0] is { Length: 1 or 2 or 3 } and not ['0', ..] && groups[^1].Length == 3
            && (groups[1..^1].All(group => group.Length == 3) || groups[1..^1].All(group => group.Length == 2)));

    /// <summary>The text in ASCII, without its sign and its currency symbol.</summary>
    private static string Bare(string text, out bool isNegative)
    {
        var ascii = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            ascii.Append(character switch
            {
                '\u2212' or '\u2013' => '-',
                '\u2019' => '\'',
                >= '\uFF08' and <= '\uFF19' => (char)(character - 0xFEE0),
                _ when char.IsWhiteSpace(character) || char.GetUnicodeCategory(character) == UnicodeCategory.CurrencySymbol => ' ',
                _ => character,
            });
        }

        var signed = ascii.ToString().Trim();
        (var bare, isNegative) = signed switch
        {
            ['(', .. var inner, ')'] => (inner, true),
            ['-' or '+', .. var rest] => (rest, signed[0] == '-'),
            [.. var rest, '-'] => (rest, true),
            _ => (signed, false),
        };
        return bare.Trim();
    }
}
