using Microsoft.Playwright;
using Ssisde.App.Tests.Dashboard;

namespace Ssisde.App.Tests.Reports;

[Collection(nameof(Chromium))]
public sealed class ReportPageTests(Chromium chromium) : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    [Trait("Ship", "native")]
    public async Task A_replay_report_draws_keeps_markup_as_text_and_goes_to_an_alert()
    {
        var ticks = _folder.Write("ticks.csv", Walk.Header + new Walk(Walk.Markup).Burst() + new Walk("CALM", 2).Next(3000));
        await using var tab = await Report("replay", ticks);
        await tab.Expect("td.symbol").ToHaveTextAsync([Walk.Markup, "CALM"]);

        await tab[".feed a"].Filter(new() { HasText = "Volatility up" }).First.ClickAsync();
        await tab.Expect("h1").ToHaveTextAsync(Walk.Markup);
        await tab.Expect(".feed [aria-current=true]").ToContainTextAsync("11:0");
        await tab.Expect(".range").ToContainTextAsync("2026-03-02 10:");
        foreach (var chart in new[] { "Price", "Volatility", "Drift", "Recovered noise" })
        {
            await tab.Drawn(chart);
        }

        await tab.Expect(".equation").ToContainTextAsync(" dB, t in ");
        await tab.Expect(".runs li >> nth=0").ToContainTextAsync(" passed");
        await tab.Expect(".runs li >> nth=0").ToContainTextAsync("volatility");
        await tab.Expect(".brief").ToContainTextAsync("Averaged over ");
        await tab.Expect("img").ToHaveCountAsync(0);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task Charts_zoom_together_narrow_a_gap_and_follow_the_chosen_zone()
    {
        var walk = new Walk("GAP");
        var ticks = _folder.Write("ticks.csv", Walk.Header + walk.Next(3600) + walk.Next(3600, silence: 8 * 3600));
        await using var tab = await Report("replay", ticks);

        // On a calendar's axis the two open hours would be a fifth of the width.
        await tab.Drawn("Price", 0.6);
        await tab.Expect(".range").ToContainTextAsync("2026-03-02 09:00:00 to 18:59");

        // A drag over the first hour in one chart fills another with it.
        var box = (await tab[".u-over"].Nth(1).BoundingBoxAsync())!;
        await tab.Page.Mouse.MoveAsync(box.X + (box.Width * 0.05f), box.Y + 20);
        await tab.Page.Mouse.DownAsync();
        await tab.Page.Mouse.MoveAsync(box.X + (box.Width * 0.35f), box.Y + 20, new() { Steps = 3 });
        await tab.Page.Mouse.UpAsync();
        await tab.Expect(".range").ToContainTextAsync("2026-03-02 09:0");
        await tab.Expect(".range").ToContainTextAsync(" to 09:");
        await tab.Drawn("Price", 0.5);

        await tab[".plot"].First.PressAsync("0");
        await tab.Page.GetByLabel("Time zone").SelectOptionAsync("America/New_York");
        await tab.Expect(".range").ToContainTextAsync("2026-03-02 04:00:00 to 13:59");
        await tab.Expect(".range").ToContainTextAsync("New York");

        // σ = 0.01 at a price near 100 is 0.0001·√(365·86,400) = 56% a year.
        var shown = await tab[".figures b"].Nth(1).TextContentAsync();
        Assert.InRange(double.Parse(shown!.TrimEnd('%'), System.Globalization.CultureInfo.InvariantCulture), 42, 70);

        await tab.Page.SetViewportSizeAsync(360, 700);
        await tab.ExpectNoSidewaysScroll();
        Assert.Empty(tab.Faults);
    }

    [Fact]
    [Trait("Ship", "native")]
    public async Task A_fit_report_draws_the_papers_figures_with_the_truth()
    {
        var simulated = await Tool.Run("simulate", "black-scholes", "--steps", "20000", "--truth", "--out", _folder["path.csv"]);
        Assert.Equal(0, simulated.ExitCode);
        await using var tab = await Report("fit", _folder["path.csv"], "--preset", "paper", "--mu0", "0.5");
        foreach (var chart in new[] { "Path", "Noise", "Drift μ", "Diffusion σ", "Drift μ(x)", "Diffusion σ(x)" })
        {
            await tab.Drawn(chart);
        }

        await tab.Drawn("δ(n), drift", 0.01);
        await tab.Drawn("δ(n), diffusion", 0.01);
        await tab.Expect(".surface .cell").ToHaveCountAsync(35 * 7);
        await tab.Expect(".surface .chosen.near").ToHaveCountAsync(1);
        await tab.Expect(".key .truth").ToHaveCountAsync(5);

        // At the end of the path, the recovered P motion is the one that the simulator drew.
        var ends = (await tab["figure:has([aria-label='Chart: Noise']) .key b"].AllTextContentsAsync())
            .Select(text => double.Parse(text.Replace('−', '-'), System.Globalization.CultureInfo.InvariantCulture)).ToList();
        Assert.Equal(ends[0], ends[2], 0.1);
        Assert.Equal(0.5 / 0.3, ends[1] - ends[2], 0.1);

        await tab.Page.SetViewportSizeAsync(360, 700);
        await tab.ExpectNoSidewaysScroll();
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task A_fit_report_of_several_symbols_lists_them_as_text()
    {
        var ticks = _folder.Write("ticks.csv", Walk.Header + new Walk(Walk.Markup).Next(4000) + new Walk("B", 2).Next(3000));
        await using var tab = await Report("fit", ticks);
        await tab.Page.GetByRole(AriaRole.Link, new() { Name = Walk.Markup }).ClickAsync();
        await tab.Expect("h1").ToHaveTextAsync(Walk.Markup);
        await tab.Drawn("Path");
        await tab.Expect(".key .truth, img").ToHaveCountAsync(0);
        Assert.Empty(tab.Faults);
    }

    public void Dispose() => _folder.Dispose();

    private async Task<Tab> Report(params string[] arguments)
    {
        var result = await Tool.Run([.. arguments, "--report", _folder["report.html"]]);
        Assert.True(result.ExitCode == 0, result.Error);
        return await chromium.Open(new Uri(_folder["report.html"]));
    }
}
