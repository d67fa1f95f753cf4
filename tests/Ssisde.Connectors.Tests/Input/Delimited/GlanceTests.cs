using System.Globalization;

namespace Ssisde.Connectors.Tests.Input.Delimited;

/// <summary>A body may be judged by its first kilobyte alone. The same text as a file never is, and so gives the right reading.</summary>
public sealed class GlanceTests
{
    // In each, the rows from the 100th on differ from the first.
    [Theory]
    [InlineData("time,symbol,price", "17724618{0:D5},A,100.25", "17724618{0:D5},B,1e2")]
    [InlineData("time,symbol,price", "2026-03-02T14:30:00.{0:D5}Z,A,100.25", "2026-03-02T15:30:01.{0:D5}+01:00,\"B\",7")]
    [InlineData("time;price", "17724618{0:D5};1.250", "17724618{0:D5};1.250,5")]
    [InlineData("time;price", "17724618{0:D5};1250", "17724618{0:D5};1250,5")]
    [InlineData("time,price", "02/03/2026 14:30:00.{0:D5},100.25", "13/03/2026 14:30:00.{0:D5},100.25")]
    [InlineData("time,price,size", "17724618{0:D5},100.25,3", "17724618{0:D5},100.25")]
    public void A_body_is_read_as_the_same_file_is(string header, string early, string late)
    {
        var rows = Enumerable.Range(0, 190).Select(row => string.Format(CultureInfo.InvariantCulture, row < 100 ? early : late, row));
        var text = string.Join('\n', rows.Prepend(header)) + "\n";

        var (file, body) = (Reading.Of(text), Reading.OfBody(text));

        Assert.Equal(190, body.Ticks.Count);
        Assert.Equal(file.Text, body.Text);
    }
}
