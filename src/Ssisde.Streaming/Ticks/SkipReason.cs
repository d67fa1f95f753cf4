using System.Text.Json;

namespace Ssisde.Streaming.Ticks;

/// <summary>Why a row or tick was left out. The numbers are stored in snapshots, and the names are shown in events.</summary>
internal enum SkipReason : byte
{
    None = 0,

    // Found in reading.
    Malformed = 1,
    BadTime = 2,
    BadPrice = 3,
    BadSymbol = 4,
    OtherMessage = 5,
    OneSidedQuote = 6,
    EmptyQuote = 7,
    CrossedQuote = 8,
    CutOffLine = 9,
    Flagged = 10,
    SymbolLimit = 11,
    Repeat = 12,
    MissingPrice = 13,

    // Found in cleaning, among ticks that were usable as read.
    Late = 16,
    AbsurdTime = 17,
    BadPrint = 18,
    OutsideHours = 19,
    SameTime = 20,
    StandingStill = 21,
    PipelineFailed = 22,
    NoPrice = 23,
    WrongUnit = 24,
    StaleOpen = 25,
}

internal static class SkipReasons
{
    /// <summary>One more than the largest reason.</summary>
    public const int Limit = 32;

    /// <summary>The name in events and metrics, such as <c>bad-print</c>.</summary>
    public static string Name(this SkipReason reason) => JsonNamingPolicy.KebabCaseLower.ConvertName(reason.ToString());

    /// <summary>True for a reason in reading that means a lost tick, and not a row that was never meant as one.</summary>
    public static bool IsFault(this SkipReason reason) =>
        reason is SkipReason.Malformed or SkipReason.BadTime or SkipReason.BadPrice or SkipReason.OneSidedQuote or SkipReason.EmptyQuote
            or SkipReason.CrossedQuote;

    /// <summary>The counts above zero by name, from counts indexed by reason.</summary>
    public static IReadOnlyDictionary<string, long> ByName(ReadOnlySpan<long> counts)
    {
        var named = new SortedList<string, long>(counts.Length - counts.Count(0), StringComparer.Ordinal);
        for (var i = 0; i < counts.Length; i++)
        {
            if (counts[i] > 0)
            {
                named[((SkipReason)i).Name()] = counts[i];
            }
        }

        return named;
    }
}
