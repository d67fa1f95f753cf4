using System.Globalization;
using System.Net;
using System.Text.Json;

namespace Ssisde.App.Tests.Serving;

/// <summary>Seeded random walks as CSV rows, and what an unbroken replay makes of them.</summary>
internal static class Trades
{
    public const long Start = 1_772_461_800;

    /// <summary>
    /// Two trades a second in each symbol. Volatility is 8 times as high for five minutes from <paramref name="burstAt"/> seconds.
    /// </summary>
    public static string[] Rows(int seed, int seconds = 4200, int burstAt = 2400, params string[] symbols)
    {
        symbols = symbols is [] ? ["AAA", "EUR/USD", "ZZZ"] : symbols;
        var (random, prices, rows) = (new Random(seed), Array.ConvertAll(symbols, _ => 100.0), new List<string>());
        for (var step = 0; step < 2 * seconds; step++)
        {
            for (var i = 0; i < symbols.Length; i++)
            {
                var normal = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
                prices[i] += (step / 2 - burstAt is >= 0 and < 300 ? 0.04 : 0.005) * normal;
                rows.Add(string.Create(CultureInfo.InvariantCulture, $"{1000 * Start + 500L * step + i},{symbols[i]},{prices[i]:F4}"));
            }
        }

        return [.. rows];
    }

    /// <summary>Rows of one symbol that end about now.</summary>
    public static string[] Recent(int seconds, int burstAt)
    {
        // A whole number of minutes, so that ticks fall in the same cells on every run.
        var shift = (DateTimeOffset.UtcNow.ToUnixTimeSeconds() - Start - seconds) / 60 * 60_000;
        return Array.ConvertAll(
            Rows(3, seconds, burstAt, "AAA"), row => $"{long.Parse(row[..13], CultureInfo.InvariantCulture) + shift}{row[13..]}");
    }

    public static string Csv(IEnumerable<string> rows) => $"time,symbol,price\n{string.Join('\n', rows)}\n";

    public static string Text(this JsonElement item, string name) => item.GetProperty(name).GetString()!;

    public static double Number(this JsonElement item, string name) => item.GetProperty(name).GetDouble();

    public static async Task<JsonElement> Json(this HttpResponseMessage answer, HttpStatusCode status = HttpStatusCode.OK)
    {
        var body = await answer.Content.ReadAsStringAsync();
        Assert.True(answer.StatusCode == status, $"{answer.StatusCode}: {body}");
        return JsonElement.Parse(body);
    }

    /// <summary>The detail of an answer that must be a problem with this status.</summary>
    public static async Task<string> Problem(this Task<HttpResponseMessage> request, HttpStatusCode status)
    {
        using var answer = await request;
        var problem = await answer.Json(status);
        Assert.Equal("application/problem+json", answer.Content.Headers.ContentType?.MediaType);
        Assert.Equal((int)status, problem.GetProperty("status").GetInt32());
        return problem.Text("detail");
    }

    /// <summary>Posts rows that must be accepted.</summary>
    public static async Task<JsonElement> Send(this ServiceProcess service, IEnumerable<string> rows, string? key = null)
    {
        using var answer = await service.Post(Csv(rows), key);
        return await answer.Json();
    }

    public static Task UntilTicks(this ServiceProcess service, long count) =>
        service.Until($"{count} ticks", async () => await service.Ticks() == count);

    public static async Task<List<JsonElement>> List(this ServiceProcess service, string route) =>
        [.. (await service.Get(route)).EnumerateArray()];

    /// <summary>
    /// Checks that the service has the alerts, models and blocks of a replay, but for those that the end of the replay's input closes.
    /// </summary>
    public static async Task AssertSameAsReplay(this ServiceProcess service, string[] rows)
    {
        using var folder = new ScratchFolder();
        var replay = (await Tool.Run("replay", folder.Write("ticks.csv", Csv(rows)), "--json", "--events", "block,model,alert")).Events();
        var alerts = replay.FindAll(item => item.Text("type") == "alert");
        Assert.NotEmpty(alerts);
        foreach (var events in replay.GroupBy(item => item.Text("symbol")))
        {
            var (query, sent) = ("symbol=" + Uri.EscapeDataString(events.Key), rows.Count(row => row.Split(',')[1] == events.Key));
            await service.Until($"the ticks of {events.Key}",
                async () => await service.List($"/api/v1/symbols?{query}") is [var row] && row.GetProperty("ticks").GetInt64() >= sent);
            var status = (await service.List($"/api/v1/symbols?{query}"))[0];
            Assert.Equal(sent, status.GetProperty("ticks").GetInt64());

            var history = await service.Get($"/api/v1/history?{query}");
            Assert.Equal(status.GetProperty("blocks").GetInt32(), history.GetProperty("time").GetArrayLength());
            AssertStart(
                [.. events.Where(item => item.Text("type") == "block").Select(block => block.GetProperty("sigma").GetRawText())],
                [.. history.GetProperty("sigma").EnumerateArray().Select(sigma => sigma.GetRawText())]);
            AssertStart(
                [.. events.Where(item => item.Text("type") == "model").Select(model => model.GetRawText())],
                [.. (await service.List($"/api/v1/models?{query}&limit=1000")).Select(model => model.GetRawText()).Reverse()]);
        }

        var served = await service.List("/api/v1/alerts?limit=1000");
        Assert.Equal(alerts.Select(alert => alert.GetRawText()).Order(),
            served.Where(alert => alert.Text("kind") != "stale").Select(alert => alert.GetRawText()).Order());
    }

    private static void AssertStart(List<string> replayed, List<string> served)
    {
        Assert.InRange(served.Count, Math.Max(1, replayed.Count - 2), replayed.Count);
        Assert.Equal(replayed[..served.Count], served);
    }
}
