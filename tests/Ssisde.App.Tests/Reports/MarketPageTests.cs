using System.Globalization;
using System.Text.Json;
using Ssisde.App.Tests.Dashboard;
using static System.FormattableString;

namespace Ssisde.App.Tests.Reports;

/// <summary>Forecasts, daily closes, pairs and incidents in a report, held against the events of the same run.</summary>
[Collection(nameof(Chromium))]
public sealed class MarketPageTests(Chromium chromium) : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public async Task The_cone_ends_at_the_forecasts_band_and_the_record_is_the_summarys()
    {
        var ticks = _folder.Write("ticks.csv", Walk.Header + new Walk("A").Next(20_000));
        var summary = Assert.Single(await Report("replay", ticks, "--forecast", "5m,30m", "--events", "summary"));
        await using var tab = await Open();
        await tab.Expect(".forecast tbody button").ToHaveTextAsync(["5 min", "30 min"]);
        await tab.Expect(".forecast [aria-pressed=true]").ToHaveTextAsync("30 min");
        await tab[".forecast tbody button"].First.ClickAsync();

        var record = summary.GetProperty("forecasts")[0];
        await tab.Expect(".forecast > .fine").ToContainTextAsync(Invariant($"the 95% band held {Number(record, "coverage95"):0.0%}"));
        await tab.Expect(".forecast > .fine").ToContainTextAsync(Invariant($"against an EWMA's {Number(record, "ewmaLoss"):0.00}"));
        await tab.Expect(".forecast td >> nth=1").ToContainTextAsync(Invariant($"{Number(record, "low95"):N2} to "));

        // Five minutes ahead of ten behind: the last third. A diffusion's cone is twice as wide after four times as long.
        var widths = await tab.ConeWidths("Forecast");
        var cone = widths.SkipWhile(width => width == 0).Reverse().SkipWhile(width => width == 0).Reverse().ToList();
        Assert.InRange(cone.Count / (double)widths.Length, 0.3, 0.37);
        Assert.InRange(cone[^3] / (double)cone[cone.Count / 4], 1.8, 2.2);
        Assert.Contains(await tab.ConeWidths("Price"), width => width > 10);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task Daily_closes_are_read_in_dates_and_years_on_a_log_scale_in_any_zone()
    {
        // Twenty years of weekdays that grow by 15% a year, with a volatility of 10%.
        var (random, price) = (new Random(3), 10.0);
        var days = Enumerable.Range(0, 7305).Select(day => new DateOnly(2000, 1, 3).AddDays(day));
        var rows = days.Where(day => day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday)).Select(day =>
            Invariant($"{day:yyyy-MM-dd},{price *= Math.Exp((0.15 / 261) + (0.1 / Math.Sqrt(261) * Walk.Normal(random))):0.####}\n"));
        await Report("replay", _folder.Write("closes.csv", "date,close\n" + string.Concat(rows)));
        await using var tab = await Open();
        await tab.Page.GetByLabel("Time zone").SelectOptionAsync("America/New_York");

        await tab.Expect(".range").ToHaveTextAsync("2000-01-03 to 2020-01-02");
        await tab.Expect(".figures .fine >> nth=0").ToHaveTextAsync("2020-01-02");
        await tab.Expect("[aria-label='Time shown'] button:visible").ToHaveTextAsync(["1M", "6M", "1Y", "5Y", "All"]);
        await tab.Expect(".toggle >> nth=0").ToHaveAttributeAsync("aria-pressed", "true");
        await tab.Expect(".equation").ToContainTextAsync("years");
        await tab.Drawn("Price", 0.7);
        Assert.InRange(await Shown(tab, "Volatility"), 7, 13);
        Assert.InRange(await Shown(tab, "Drift"), 8, 22);
        Assert.Empty(tab.Faults);
    }

    [Theory]
    [InlineData("replay")]
    [InlineData("fit")]
    public async Task A_pairs_page_has_its_legs_its_bands_and_the_simulated_ratio(string command)
    {
        await Simulate("pair", "--hedge", "1.5", "--half-life", "200s", "--duration", "10h");
        var model = (await Report(command, _folder["ticks.csv"], "--pair", "SIM1,SIM2")).Last(item => item.TryGetProperty("hedge", out _));
        await using var tab = await Open();
        await tab["a:has-text('SIM1~SIM2')"].First.ClickAsync();

        await tab.Drawn("Spread");
        await tab.Drawn("Legs", 0.1);
        await tab.Expect("figure:has([aria-label='Chart: Legs']) .key").ToContainTextAsync(["SIM1", "SIM2"]);
        await tab.Expect("figure:has([aria-label='Chart: Spread']) .key").ToContainTextAsync(["Level", "Value"]);
        Assert.InRange(await Shown(tab, "Hedge ratio"), 1.45, 1.55);
        Assert.InRange(await Shown(tab, "Z-score"), -4, 4);
        Assert.Equal(Number(model, "correlation"), await Shown(tab, "Correlation"), 0.02);
        Assert.Equal(Number(model, "halfLife") / 60, await Shown(tab, "Half-life"), 0.051);
        await tab.Expect(".figures > div:has-text('Half-life')").ToContainTextAsync("95% band");
        await tab.Expect(".heading:has-text('shifted to start near zero')").ToHaveCountAsync(command == "replay" ? 1 : 0);

        await tab.Page.SetViewportSizeAsync(360, 700);
        await tab.ExpectNoSidewaysScroll();
        await tab[".heading a:text-is('SIM2'), .heading a:has(:text-is('SIM2'))"].ClickAsync();
        await tab.Expect("h1").ToHaveTextAsync("SIM2");
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task An_incident_names_who_moved_most_and_first_and_leads_to_their_charts()
    {
        await Simulate("market", "--symbol-count", "8", "--duration", "3h", "--change", "0:1", "--jumps", "0", "--shock", "2h");
        var incident = (await Report("replay", _folder["ticks.csv"], "--events", "incident"))[^1];
        var members = incident.GetProperty("members").EnumerateArray().ToList();
        var largest = members.MaxBy(member => Math.Abs(Number(member, "move"))).GetProperty("symbol").GetString()!;
        await using var tab = await Open();

        await tab.Expect(".incidents .badge").ToContainTextAsync($"{incident.GetProperty("symbols").GetArrayLength()} symbols");
        await tab.Expect(".incidents p:has-text('First') bdi >> nth=0").ToHaveTextAsync(members[0].GetProperty("symbol").GetString()!);
        await tab[".incidents p:has-text('Most') a"].First.ClickAsync();
        await tab.Expect("h1").ToHaveTextAsync(largest);
        await tab.Expect(".feed [aria-current=true] .foot").ToContainTextAsync("%");
        Assert.Empty(tab.Faults);
    }

    public void Dispose() => _folder.Dispose();

    private static double Number(JsonElement fields, string name) => fields.GetProperty(name).GetDouble();

    private static async Task<double> Shown(Tab tab, string figure)
    {
        var text = await tab[$".figures > div:has(dt:text-is('{figure}')) b"].TextContentAsync();
        return double.Parse(text!.Replace('−', '-').Split(' ', '%')[0], CultureInfo.InvariantCulture);
    }

    private async Task Simulate(params string[] arguments) =>
        Assert.Equal(0, (await Tool.Run(["simulate", .. arguments, "--out", _folder["ticks.csv"]])).ExitCode);

    private async Task<List<JsonElement>> Report(params string[] arguments) =>
        (await Tool.Run([.. arguments, "--json", "--report", _folder["report.html"]])).Events();

    private Task<Tab> Open() => chromium.Open(new Uri(_folder["report.html"]));
}
