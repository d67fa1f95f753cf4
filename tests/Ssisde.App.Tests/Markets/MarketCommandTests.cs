using System.Globalization;
using System.Text.Json;

namespace Ssisde.App.Tests.Markets;

public sealed class MarketCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Fit_finds_the_ratio_and_half_life_of_a_simulated_pair()
    {
        var ticks = await Simulate("pair --hedge 2 --half-life 2m --trade-rate 0.5");
        await File.WriteAllTextAsync(_folder["desk.json"], """{ "derive": ["S=SIM1-2*SIM2"], "pair": ["SIM1,SIM2"] }""", Cancel);

        var models = (await Tool.Run("fit", ticks, "--config", _folder["desk.json"], "--json")).Events().ToDictionary(Symbol);
        var text = await Tool.Run("fit", ticks, "--pair", "SIM1,SIM2", "--threads", "1");

        var hedge = models["SIM1~SIM2"].GetProperty("hedge").GetDouble();
        Assert.Equal(2, hedge, 0.06);
        Assert.All(["S", "SIM1~SIM2"], symbol => Assert.Equal(120, models[symbol].GetProperty("halfLife").GetDouble(), 36.0));
        Assert.Equal(5, models["S"].GetProperty("spreadMean").GetDouble(), 0.01);
        Assert.False(models["SIM1"].TryGetProperty("hedge", out _));
        Assert.Matches(@"hedge ratio +(2\.0|1\.9)\d* ± 0\.0\d+", text.Output);
    }

    [Fact]
    public async Task The_noise_of_sound_legs_is_no_fault_of_their_pairs_feed()
    {
        var ticks = await Simulate("market --symbol-count 2 --duration 20m --jumps 0");

        var events = (await Tool.Run("replay", ticks, "--pair", "SIM1,SIM2", "--json", "--events", "alert,summary")).Events();

        var summary = Assert.Single(events, item => Symbol(item) == "SIM1~SIM2");
        Assert.InRange(summary.GetProperty("skipped").GetProperty("bad-print").GetInt64(), 17, 100);
    }

    [Fact]
    public async Task A_year_of_a_quarter_of_the_hours_halves_the_fitted_percentage()
    {
        var ticks = await Simulate("pair --duration 2h");
        async Task<double> Percentage(string hours) => double.Parse(
            (await Tool.Run("fit", ticks, "--year-hours", hours)).Output.Split(" = ")[1].Split('%')[0], CultureInfo.InvariantCulture);

        Assert.Equal(0.5, await Percentage("2000") / await Percentage("8000"), 0.01);
    }

    [Fact]
    public async Task A_simulated_shock_is_one_incident_which_programs_get_only_by_name()
    {
        var ticks = await Simulate("market --symbol-count 5 --duration 150m --trade-rate 0.5 --change 0:1 --jumps 0 --shock 2h");

        var asked = (await Tool.Run("replay", ticks, "--json", "--events", "incident")).Events();
        var unasked = (await Tool.Run("replay", ticks, "--json")).Events();

        Assert.Single(asked.DistinctBy(item => item.GetProperty("incident").GetString()));
        Assert.Equal(("*", 5), (Symbol(asked[^1]), asked[^1].GetProperty("symbols").GetArrayLength()));
        Assert.DoesNotContain("*", unasked.Select(Symbol));
    }

    [Theory]
    [InlineData("replay", "--pair", "SIM1,sim2", "no tick of sim2 has come. Names are matched exactly")]
    [InlineData("fit", "--derive", "S=X/Y", "S has no value, because no tick of X or Y has come")]
    [InlineData("replay", "--derive", "SIM2=2*SIM1", "The input has a symbol SIM2 of its own")]
    [InlineData("fit", "--derive", "S=S+SIM1", "a cycle: S needs S")]
    [InlineData("replay", "--pair", "SIM1", "--pair: expected two different symbols")]
    public async Task A_definition_that_cannot_work_gets_exit_code_2(string command, string flag, string value, string cause)
    {
        var result = await Tool.Run(command, await Simulate("pair --duration 1h"), flag, value);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", result.Error, StringComparison.Ordinal);
    }

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private static string Symbol(JsonElement item) => item.GetProperty("symbol").GetString()!;

    private async Task<string> Simulate(string arguments)
    {
        Assert.Equal(0, (await Tool.Run(["simulate", .. arguments.Split(' '), "--out", _folder["ticks.csv"]])).ExitCode);
        return _folder["ticks.csv"];
    }
}
