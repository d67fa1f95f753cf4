using System.Globalization;
using System.Text;
using Ssisde.Connectors.Input.Times;

namespace Ssisde.Connectors.Tests.Input.Times;

public sealed class LikenessTests
{
    [Theory]
    [InlineData("2026-03-02 14:30:07", "")]
    [InlineData("2026-03-02T14:30:07.1", "Z")]
    [InlineData("2026-03-02T14:30:07.123", "+01:00")]
    [InlineData("2026-03-02T14:30:07.123456", "+01:00")]
    [InlineData("2026-03-02 14:30:07.12345678", "")]
    public void Of_all_changes_to_one_byte_it_reads_just_those_that_stay_in_the_minute(string clock, string suffix)
    {
        const int SecondsAt = 17;
        var known = Encoding.ASCII.GetBytes(clock + suffix);
        var like = new Likeness(known, SecondsAt, SecondsAt + 3, clock.Length);

        foreach (var (at, value) in Enumerable.Range(0, known.Length).SelectMany(at => Enumerable.Range(0, 256).Select(one => (at, one))))
        {
            byte[] cell = [.. known[..at], (byte)value, .. known[(at + 1)..]];
            var isDigit = at >= SecondsAt && at < clock.Length && known[at] != '.' && char.IsAsciiDigit((char)value);
            var seconds = isDigit || value == known[at]
                ? decimal.Parse(cell.AsSpan(SecondsAt..clock.Length), CultureInfo.InvariantCulture)
                : 60;

            Assert.Equal(seconds < 60 ? (long)(seconds * 1_000_000_000) : (long?)null, like.TryRead(cell, out var read) ? read : null);
        }
    }
}
