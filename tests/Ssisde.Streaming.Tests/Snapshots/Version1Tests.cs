using System.Collections;
using System.Text.Json;
using Ssisde.Online.State;
using Ssisde.Streaming.Engine;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Snapshots;

namespace Ssisde.Streaming.Tests.Snapshots;

public sealed class Version1Tests
{
    private static readonly string[] BlockFields = ["end", "x", "dx", "variance", "sigma", "sigmaError", "drift", "dBQ", "dBP"];

    // Stored fields that no stage needs any longer.
    private static readonly string[] Retired = [];

    public static TheoryData<string> Fixtures => ["calm", "episode", "opening", "model-time", "elastic-net", "paper"];

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void Every_stored_value_reaches_a_live_stage(string name)
    {
        using var fixture = new Version1Fixture(name);

        var stored = Leaves("", SnapshotEnvelope.Open(fixture.Bytes, name));
        var live = Leaves("", StateParser.Parse(StateWriter.Save(fixture.Pipeline))).ToHashSet();

        var lost = stored.Where(leaf => !live.Contains(leaf)).Select(leaf => leaf.Path).Distinct();
        Assert.Equal(RestoreOutcome.Resumed, fixture.Outcome);
        Assert.All(lost, path => Assert.Contains(Retired, part => path.Contains(part, StringComparison.Ordinal)));
    }

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void The_counts_estimates_model_and_episode_are_those_that_the_release_showed(string name)
    {
        using var fixture = new Version1Fixture(name);

        var status = fixture.Pipeline.Status;

        AssertSame(fixture.Released("status", "summary"), [new SummaryEvent(status)], "id", "ticks", "skipped", "blocks", "alerts");
        AssertSame(fixture.Released("status", "block"), [status.Block], BlockFields);
        AssertSame(fixture.Released("status", "model"), [status.Model], "id", "drift", "diffusion", "mse");
        AssertSame(fixture.Released("status", "alert"), [status.Episode], "episode", "kind", "severity", "since");
    }

    [Fact]
    public void The_paper_preset_goes_on_exactly_as_the_release_did()
    {
        using var fixture = new Version1Fixture("paper");

        var events = fixture.Continue();

        AssertSame(fixture.Released("events", "block"), events.OfType<BlockEvent>(), BlockFields);
        AssertSame(fixture.Released("events", "model"), events.OfType<ModelEvent>(), "id", "drift", "diffusion", "mse");
    }

    [Theory]
    [InlineData("calm")]
    [InlineData("model-time")]
    [InlineData("elastic-net")]
    public void Volatility_and_alerts_go_on_with_no_new_warm_up(string name)
    {
        using var fixture = new Version1Fixture(name);

        var events = fixture.Continue();

        var released = fixture.Released("events", "block")[0].GetProperty("sigma").GetDouble();
        Assert.InRange(events.OfType<BlockEvent>().First().Sigma!.Value / released, 0.95, 1.05);
        AssertSame(fixture.Released("events", "alert")[..1], events.OfType<AlertEvent>().Take(1), "episode", "kind", "time");
    }

    [Fact]
    public void An_open_episode_ends_under_its_own_name()
    {
        using var fixture = new Version1Fixture("episode");

        var ends = fixture.Continue().OfType<AlertEvent>().Where(alert => alert.State == AlertState.Resolved);

        AssertSame([Assert.Single(fixture.Released("status", "alert"))], ends.Take(1), "episode");
    }

    private static void AssertSame(List<JsonElement> released, IEnumerable<PipelineEvent?> events, params string[] fields)
    {
        string Shown(JsonElement item) => string.Join(' ', fields.Select(field => item.GetProperty(field).GetRawText()));
        Assert.Equal(released.Select(Shown), events.OfType<PipelineEvent>().Select(Version1Fixture.Json).Select(Shown));
    }

    private static IEnumerable<(string Path, int Place, double Number, string? Text)> Leaves(string path, object value, int place = 0) =>
        value switch
        {
            StateRecord record => record.SelectMany(field => Leaves($"{path}/{field.Key}", field.Value, place)),
            string text => [(path, place, 0, text)],
            IEnumerable items => items.Cast<object>().SelectMany((item, i) => Leaves(path, item, (place * 1000) + i)),

            // Version 1 stored a pane's equal sums several times, and rounding set them apart in their last digits.
            double sum when path.EndsWith("/sums", StringComparison.Ordinal) => [(path, place, (float)sum, null)],
            _ => [(path, place, ((IConvertible)value).ToDouble(null), null)],
        };
}
