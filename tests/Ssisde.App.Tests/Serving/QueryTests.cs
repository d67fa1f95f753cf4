using System.Net;
using System.Text.Json;

namespace Ssisde.App.Tests.Serving;

[Collection(nameof(RunningService))]
public sealed class QueryTests(RunningService running)
{
    private readonly ServiceProcess _service = running.Service;

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("/api/v1/alerts?symbol=EUR%2FUSD")]
    [InlineData("/api/v1/models?symbol=EUR%2FUSD")]
    public async Task Following_the_links_gives_every_event_once_and_in_order(string route)
    {
        List<string> paged = [];
        for (var page = new Uri(_service.Url, route + "&limit=1"); page is not null;)
        {
            using var answer = await _service.Http.GetAsync(page, Stop);
            paged.Add(Assert.Single((await answer.Json()).EnumerateArray()).Text("id"));
            page = answer.Headers.TryGetValues("Link", out var link) ? new Uri(page, link.Single().Split('<', '>')[1]) : null;
        }

        Assert.True(paged.Count > 1);
        Assert.Equal((await _service.List(route)).Select(item => item.Text("id")), paged);
    }

    [Fact]
    public async Task Each_filter_keeps_just_the_alerts_that_match()
    {
        var all = await _service.List("/api/v1/alerts");
        Assert.Equal(
            all.Select(alert => alert.Text("time")).OrderDescending(StringComparer.Ordinal), all.Select(alert => alert.Text("time")));
        var chosen = all[all.Count / 2];
        foreach (var field in (string[])["symbol", "kind", "severity", "state", "episode"])
        {
            await Check($"{field}={Uri.EscapeDataString(chosen.Text(field))}", alert => alert.Text(field) == chosen.Text(field));
        }

        await Check($"from={chosen.Text("time")}", alert => string.CompareOrdinal(alert.Text("time"), chosen.Text("time")) >= 0);
        await Check($"to={chosen.Text("time")}", alert => string.CompareOrdinal(alert.Text("time"), chosen.Text("time")) <= 0);
        await Check("state=firing,resolved", _ => true);
        await Check("symbol=' OR 1=1 --", _ => false);

        async Task Check(string query, Func<JsonElement, bool> matches) =>
            Assert.Equal(all.Where(matches).Select(alert => alert.Text("id")),
                (await _service.List("/api/v1/alerts?" + query)).Select(alert => alert.Text("id")));
    }

    [Fact]
    public async Task Thinned_and_partial_history_shows_the_same_points_as_the_whole()
    {
        var whole = await Points("");
        var thinned = await Points("&points=10");
        Assert.InRange(thinned.Count, 5, 10);
        Assert.Equal(whole[^1], thinned[^1]);
        Assert.Subset(whole.ToHashSet(), thinned.ToHashSet());
        Assert.Equal(whole[20..31], await Points($"&from={whole[20].Time}&to={whole[30].Time}"));

        async Task<List<(string Time, string BQ)>> Points(string query)
        {
            var history = await _service.Get("/api/v1/history?symbol=AAA" + query);
            return [.. history.GetProperty("time").EnumerateArray()
                .Zip(history.GetProperty("bq").EnumerateArray(), (time, bq) => (time.GetRawText(), bq.GetRawText()))];
        }
    }

    [Theory]
    [InlineData("/api/v1/alerts?kind=up", HttpStatusCode.BadRequest, "volatility-up")]
    [InlineData("/api/v1/alerts?symbols=AAA", HttpStatusCode.BadRequest, "no parameter 'symbols'")]
    [InlineData("/api/v1/alerts?limit=0", HttpStatusCode.BadRequest, "from 1 to 1000")]
    [InlineData("/api/v1/alerts?before=nothing", HttpStatusCode.BadRequest, "no event with this id")]
    [InlineData("/api/v1/alerts?from=03/02/2026", HttpStatusCode.BadRequest, "ISO 8601")]
    [InlineData("/api/v1/history", HttpStatusCode.BadRequest, "'symbol' is missing")]
    [InlineData("/api/v1/nothing", HttpStatusCode.NotFound, "no such route")]
    [InlineData("/api/v1/ticks", HttpStatusCode.MethodNotAllowed, "no such route")]
    public async Task A_bad_request_gets_a_problem_that_says_why(string route, HttpStatusCode status, string why) =>
        Assert.Contains(why, await _service.Http.GetAsync(route, Stop).Problem(status));

    [Fact]
    public async Task A_stream_carries_just_the_types_and_the_symbol_asked_for()
    {
        using var lines = new StreamReader(await _service.Http.GetStreamAsync("/api/v1/events?types=block,symbols&symbol=heard", Stop));
        await _service.Send(Trades.Rows(1, seconds: 900, burstAt: 900, "other", "heard"));
        var (blocks, type) = (0, "");
        while (await lines.ReadLineAsync(Stop) is { } line)
        {
            type = line.StartsWith("event: ", StringComparison.Ordinal) ? line[7..] : type;
            if (line.StartsWith("data: ", StringComparison.Ordinal))
            {
                var data = JsonElement.Parse(line[6..]);
                var item = type == "block" ? data : Assert.Single(data.EnumerateArray());
                Assert.Equal("heard", item.Text("symbol"));
                blocks += type == "block" ? 1 : 0;
                if (type == "symbols" && item.GetProperty("ticks").GetInt32() == 1800)
                {
                    Assert.Equal(item.GetProperty("blocks").GetInt32(), blocks);
                    break;
                }
            }
        }

        Assert.True(blocks > 0);
    }

    [Theory]
    [InlineData("model", "models")]
    [InlineData("forecast", "forecasts")]
    [InlineData("block", "history")]
    public async Task An_event_that_was_just_heard_is_found_in_the_store(string type, string route)
    {
        var symbol = "first-" + type;
        using var lines = new StreamReader(await _service.Http.GetStreamAsync($"/api/v1/events?types={type}&symbol={symbol}", Stop));
        await _service.Send(Trades.Rows(1, seconds: 2400, burstAt: 2400, symbol));
        while (await lines.ReadLineAsync(Stop) is var line && line != $"event: {type}")
        {
            Assert.NotNull(line);
        }

        var stored = await _service.Get($"/api/v1/{route}?symbol={symbol}");
        Assert.NotEqual(0, (type == "block" ? stored.GetProperty("time") : stored).GetArrayLength());
    }

    [Fact]
    public async Task Metrics_count_the_work_and_cap_the_series_by_symbol()
    {
        var series = (await _service.Http.GetStringAsync("/metrics", Stop)).Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => line[0] != '#').ToList();
        Assert.All(series, line => Assert.StartsWith("ssisde_", line));
        Assert.Equal(2, series.Count(line => line.StartsWith("ssisde_sigma{", StringComparison.Ordinal)));
        Assert.Equal(
            (await _service.List("/api/v1/symbols?symbol=AAA"))[0].GetProperty("sigma").GetDouble(),
            await _service.Metric("ssisde_sigma", "\"AAA\""));
        Assert.Equal((await _service.List("/api/v1/alerts")).Count, await _service.Metric("ssisde_alerts_total"));
        await _service.Until("the count of ticks", async () => await _service.Metric("ssisde_ticks_total") == await _service.Ticks());
        foreach (var name in (string[])["lag_seconds", "queued_ticks", "snapshot_age_seconds", "drift", "refit_duration_seconds_count",
            "symbols_unexported"])
        {
            Assert.True(await _service.Metric("ssisde_" + name) is not null, name);
        }

        var late = await _service.Metric("ssisde_skipped_total", "\"late\"") ?? 0;
        var rows = Trades.Rows(1, seconds: 60, symbols: "tardy");
        await _service.Send([.. rows, rows[60]]);
        await _service.Until("the late tick", async () => await _service.Metric("ssisde_skipped_total", "\"late\"") == late + 1);
    }
}
