using System.Diagnostics;
using System.Text.Json;

namespace Ssisde.App.Tests.Native;

/// <summary>The native binary beside the ordinary build. <c>.ci/ship</c> makes it and runs these.</summary>
[Trait("Ship", "native")]
[Trait("Needs", "native")]
public sealed class NativeBuildTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public NativeBuildTests() => Assert.SkipWhen(Tool.Native is null, "NATIVE_SSISDE names no native binary.");

    [Theory]
    [InlineData("replay --events block,model,alert,summary,forecast,incident --pair SIM1,SIM2 --calendar FX")]
    [InlineData("replay --calendar XLON")]
    [InlineData("replay --events block,model --preset paper --mu0 0")]
    [InlineData("fit --selector elastic-net")]
    public async Task Its_events_equal_the_ordinary_builds(string command)
    {
        string[] arguments = [.. command.Split(' '), await Market(), "--json"];

        var (native, ordinary) = (await Tool.Run(arguments), await Tool.Run(Tool.OrdinaryBuild(arguments)));

        Assert.NotEmpty(ordinary.Events());
        Assert.Equal(ordinary.Output, native.Output);
    }

    [Theory]
    [InlineData("8000000")]
    [InlineData("0x8000000")]
    public async Task It_keeps_to_a_limit_on_its_heap_in_either_spelling(string limit)
    {
        var start = Tool.StartInfo("replay", "-");
        start.Environment["DOTNET_GCHeapHardLimit"] = limit;
        var rows = Enumerable.Range(0, 32_769).Select(i => $"{1_772_461_800 + i},S{i},100.5\n");

        var result = await Tool.Run(start, "time,symbol,price\n" + string.Concat(rows));

        Assert.Contains("the limit of 32,768 that the memory at hand sets", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Each_build_goes_on_from_the_others_store()
    {
        var path = await Market();
        var lines = await File.ReadAllLinesAsync(path, TestContext.Current.CancellationToken);
        var rows = lines.Where(line => !line.StartsWith('#')).ToArray();
        string[] serve = ["serve", "--urls", "http://127.0.0.1:0", "--data", _folder["store"]];
        ProcessStartInfo[] turns = [Tool.StartInfo(serve), Tool.OrdinaryBuild(serve), Tool.StartInfo(serve)];
        var (posted, served) = (0, default(JsonElement));

        foreach (var (start, part) in turns.Zip(rows[1..].Chunk((rows.Length / turns.Length) + 1)))
        {
            using var service = await ServiceProcess.Start(start);
            (await service.Post(string.Join('\n', part.Prepend(rows[0])) + "\n")).EnsureSuccessStatusCode();
            posted += part.Length;
            await service.Until("every tick", async () => await service.Ticks() == posted);
            served = await service.Get("/api/v1/alerts");
            Assert.Equal(0, await service.Terminate());
        }

        var replayed = Firing((await Tool.Run("replay", path, "--json", "--events", "alert")).Events());
        Assert.NotEmpty(replayed);
        Assert.Equal(replayed, Firing(served.EnumerateArray()));
    }

    public void Dispose() => _folder.Dispose();

    private static List<string?> Firing(IEnumerable<JsonElement> alerts) =>
    [
        .. alerts
            .Where(alert => alert.GetProperty("state").ValueEquals("firing") && !alert.GetProperty("kind").ValueEquals("stale"))
            .Select(alert => alert.GetProperty("id").GetString())
            .Order(),
    ];

    private async Task<string> Market()
    {
        var result = await Tool.Run("simulate", "market", "--symbol-count", "3", "--shock", "2h", "--out", _folder["ticks.csv"]);
        Assert.True(result.ExitCode == 0, result.Error);
        return _folder["ticks.csv"];
    }
}
