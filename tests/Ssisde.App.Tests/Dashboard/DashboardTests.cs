using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace Ssisde.App.Tests.Dashboard;

[Collection(nameof(Chromium))]
public sealed partial class DashboardTests(Chromium chromium) : IDisposable
{
    private const string Token = "a-token-for-the-tests";

    private readonly ScratchFolder _data = new();

    [Fact]
    [Trait("Ship", "native")]
    public async Task An_alert_appears_live_and_leads_to_the_charts_of_a_symbol_named_with_markup()
    {
        using var service = await Serve();
        await using var tab = await chromium.Open(service.Url);
        await tab.Expect("main").ToContainTextAsync("--data-binary @ticks.csv " + new Uri(service.Url, "api/v1/ticks"));

        var walk = new Walk(Walk.Markup);
        await Send(service, walk.Next(30));
        await tab.Expect("td.symbol").ToHaveTextAsync(Walk.Markup);
        await tab.Expect("td.regime").ToHaveTextAsync("Warming up");
        await Send(service, walk.Next(7170));
        await tab.Expect("td.regime").ToHaveTextAsync("Calm");
        await Assertions.Expect(tab.Page).ToHaveTitleAsync("Ssisde");
        await tab.Expect(".wall h3").ToHaveTextAsync(Walk.Markup);

        await Send(service, walk.Next(200, 0.1));
        await tab.Expect(".feed .firing .name").ToHaveTextAsync(Walk.Markup);
        await Assertions.Expect(tab.Page).ToHaveTitleAsync(new Regex($@"^\(1\) {Regex.Escape(Walk.Markup)} "));
        await tab.Expect("img").ToHaveCountAsync(0);

        await tab[".feed .firing a"].ClickAsync();
        await tab.Expect("h1").ToHaveTextAsync(Walk.Markup);
        await tab.Expect(".feed [aria-current=true]").ToContainTextAsync("Firing");
        await tab.Expect(".range").ToHaveTextAsync(AroundTheBurst());
        foreach (var chart in new[] { "Price", "Volatility", "Drift", "Recovered noise" })
        {
            await tab.Drawn(chart);
        }

        // The symbol's page is live too: the episode ends, and the charts follow the new blocks.
        await Send(service, walk.Next(7200));
        await tab.Expect(".feed [aria-current=true]").ToContainTextAsync("Resolved");
        await tab.Expect(".range").ToContainTextAsync(" to 13:03");
        await tab.Drawn("Recovered noise", 0.5);
        await tab.Expect(".equation").ToContainTextAsync(" dB, t in ");
        await tab.Expect("img").ToHaveCountAsync(0);
        Assert.Empty(tab.Faults);

        // Even a mistake in the page could not turn text into elements.
        const string Mistake = "document.body.innerHTML = '<b>markup</b>'";
        var refusal = await Assert.ThrowsAsync<PlaywrightException>(() => tab.Page.EvaluateAsync(Mistake));
        Assert.Contains("TrustedHTML", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_page_asks_for_the_token_and_catches_up_after_the_service_was_away()
    {
        var walk = new Walk("AWAY");
        using var first = await Serve("--token", Token);
        await Send(first, walk.Next(7200));
        await using var tab = await chromium.Open(first.Url);
        var addresses = new System.Collections.Concurrent.ConcurrentQueue<string>();
        tab.Page.Request += (_, request) => addresses.Enqueue(request.Url);

        await tab["#token"].FillAsync("wrong");
        await tab["#token"].PressAsync("Enter");
        await tab.Expect("form [role=alert]").ToContainTextAsync("refused");
        await tab["#token"].FillAsync(Token);
        await tab["#token"].PressAsync("Enter");
        await tab.Expect("td.regime").ToHaveTextAsync("Calm");
        await tab.Page.ReloadAsync();
        await tab.Expect("td.regime").ToHaveTextAsync("Calm");

        // The alert fires while the browser cannot hear it.
        await tab.Page.RouteAsync("**/api/**", route => route.AbortAsync());
        first.Kill();
        await tab.Expect(".status").ToContainTextAsync("Disconnected");
        await Assertions.Expect(tab.Page).ToHaveTitleAsync("Disconnected · Ssisde");
        var restart = ServiceProcess.StartInfo("--data", _data.Path, "--token", Token);
        restart.ArgumentList[restart.ArgumentList.IndexOf("--urls") + 1] = first.Url.GetLeftPart(UriPartial.Authority);
        using var second = await ServiceProcess.Start(restart);
        await Send(second, walk.Next(200, 0.1));
        await second.Until("the alert", async () => (await second.Get("/api/v1/alerts?severity=warning,critical")).GetArrayLength() > 0);
        await tab.Expect(".feed .firing").ToHaveCountAsync(0);
        await tab.Page.UnrouteAllAsync();

        await tab.Expect(".status").ToHaveTextAsync("Live");
        await tab.Expect(".feed .firing .name").ToHaveTextAsync("AWAY");

        // On a phone the top bar is full, and a click fails if anything covers the button.
        await tab.Page.SetViewportSizeAsync(375, 700);
        await tab.Page.GetByText("Forget token").ClickAsync();
        await tab.Expect("#token").ToBeVisibleAsync();
        await tab.Expect("td").ToHaveCountAsync(0);
        Assert.DoesNotContain(addresses, address => address.Contains(Token, StringComparison.Ordinal));
        Assert.All(tab.Faults, fault => Assert.StartsWith("Failed to load resource", fault, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_thousand_symbols_sort_filter_and_answer_the_keyboard_with_few_rows_built()
    {
        using var service = await Serve();
        await Send(service, string.Concat(
            from i in Enumerable.Range(1, 1000)
            from second in Enumerable.Range(0, 20)
            select $"{1_772_442_000 + second},S{i},{2000 - i}\n"));
        await using var tab = await chromium.Open(service.Url);
        await tab.Expect("table").ToHaveAttributeAsync("aria-rowcount", "1001");
        Assert.InRange(await tab["td.symbol"].CountAsync(), 20, 60);

        await tab["th.price button"].ClickAsync();
        await tab["th.price button"].ClickAsync();
        await tab.Expect("td.symbol >> nth=0").ToHaveTextAsync("S1000");
        await tab.Expect("td.price >> nth=0").ToHaveTextAsync("1,000.00");
        await tab.Page.Keyboard.PressAsync("/");
        await tab.Page.Keyboard.PressAsync("ArrowDown");
        await tab.Page.Keyboard.PressAsync("End");
        await tab.Expect("a:focus").ToHaveTextAsync("S1");

        await tab["input[type=search]"].FillAsync("s777, 999");
        await tab.Expect("td.symbol").ToHaveTextAsync(["S999", "S777"]);
        await tab.Page.SetViewportSizeAsync(360, 700);
        await tab.ExpectNoSidewaysScroll();
        await tab["td.price >> nth=1"].ClickAsync();
        await tab.Expect("h1").ToHaveTextAsync("S777");
        await tab.Expect(".charts").ToContainTextAsync("Warming up: 20 ticks");

        // A page without the focus gives up its stream, and still follows.
        await tab.Page.EvaluateAsync("document.hasFocus = () => false; dispatchEvent(new Event('blur'))");
        await tab.Page.WaitForRequestAsync(request => request.Url.EndsWith("limit=10", StringComparison.Ordinal));
        await Send(service, "1772442020,S777,1223\n");
        await tab.Expect(".charts").ToContainTextAsync("Warming up: 21 ticks");
        Assert.Empty(tab.Faults);
    }

    public void Dispose() => _data.Dispose();

    [GeneratedRegex(@"^2026-03-02 10:\d\d:\d\d to 11:0\d:\d\d UTC$")]
    private static partial Regex AroundTheBurst();

    private static async Task Send(ServiceProcess service, string rows)
    {
        service.Http.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        using var answer = await service.Post(Walk.Header + rows);
        answer.EnsureSuccessStatusCode();
    }

    private Task<ServiceProcess> Serve(params string[] flags) =>
        ServiceProcess.Start(["--data", _data.Path, "--stale-after", "1h", .. flags]);
}
