using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using Ssisde.Connectors.Hosting;
using Ssisde.Connectors.Store;
using Ssisde.Streaming.Engine;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Pipeline;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Benchmarks.Serving;

/// <summary>
/// Finds the top rate of posted ticks, then posts at half of it on a fixed schedule. An alert's latency runs from the moment its
/// deciding tick's body was due to be sent, so a stall counts in full, to its arrival on the event stream.
/// </summary>
internal sealed class LatencyStudy : IStudy
{
    private const int Clients = 4;
    private const int SymbolsEach = 50;
    private const int BodyTicks = 2000;
    private const double TargetMilliseconds = 10;

    // The first quarter warms the compiler and the estimators, and is not timed.
    private const int WarmShare = 4;

    private const string Pauses = "ssisde_gc_pause_seconds_total";

    private static readonly string[] Flags = ["--snapshot-every", "2s", "--stale-after", "1h"];

    public string Name => "latency";

    public string Description => "[MILLION_TICKS=30] The service's top rate, and deciding tick to published alert at half of it.";

    public int Run(string[] arguments) => Workload.InFolder(async folder =>
    {
        var (bodies, deciding) = Prepare((int)(Workload.Argument(arguments, 0, 30) * 1e6 / BodyTicks));
        var top = await TopRate(Path.Combine(folder, "top"), bodies);
        using var service = new StudiedService(Path.Combine(folder, "half"), Flags);
        var arrivals = new ConcurrentDictionary<string, long>();
        using var listener = service.Connect();
        using var request = new HttpRequestMessage(HttpMethod.Get, "/api/v1/events?types=alert");
        using var events = new StreamReader(listener.Send(request, HttpCompletionOption.ResponseHeadersRead).Content.ReadAsStream());
        _ = Threads.Run(() => Listen(events, arrivals));

        var (warm, step) = (bodies.Count / WarmShare, BodyTicks / (top / 2));
        await PostAll(service, bodies, 0, warm, step);
        await service.Settle((long)warm * BodyTicks);
        var paused = await service.Metric(Pauses);
        var start = Stopwatch.GetTimestamp();
        var answers = await PostAll(service, bodies, warm, bodies.Count, step);
        var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        paused = await service.Metric(Pauses) - paused;
        await service.Settle((long)bodies.Count * BodyTicks);

        var times = deciding.Where(alert => alert.Value >= warm)
            .Select(alert => arrivals.TryGetValue(alert.Key, out var at)
                ? Stopwatch.GetElapsedTime(start, at).TotalMilliseconds - 1000 * step * (alert.Value - warm)
                : double.PositiveInfinity)
            .Order()
            .ToList();
        var rate = (bodies.Count - warm) * BodyTicks / seconds;
        Console.WriteLine($"at {rate:N0} ticks a second for {seconds:F1} s, with refits, and snapshots every 2 s:");
        Console.WriteLine($"{times.Count} alerts: {Spread(times)} (target: 99% under {TargetMilliseconds})");
        Console.WriteLine($"of which sending, reading and flushing the body, up to its answer: {Spread(answers)}");
        Console.WriteLine($"a bare flush of as many bytes to this disk: {Spread(Flushes(Path.Combine(folder, "probe")))}");
        Console.WriteLine($"garbage collection stopped the service for {1000 * paused:F0} ms, {paused / seconds:P1} of the time");
        return Share(times, 0.99) < TargetMilliseconds;
    });

    private static double Share(List<double> sorted, double share) => sorted[(int)Math.Ceiling(share * sorted.Count) - 1];

    private static string Spread(List<double> sorted) =>
        $"median {Share(sorted, 0.5):F1} ms, 90% {Share(sorted, 0.9):F1} ms, 99% {Share(sorted, 0.99):F1} ms, most {sorted[^1]:F1} ms";

    // No tick is estimated before it is on the disk, so this is the floor.
    private static List<double> Flushes(string path)
    {
        using var file = File.OpenHandle(path, FileMode.Create, FileAccess.Write);
        var (entry, times) = (new byte[BodyTicks * EntryFormat.RowLength], new List<double>());
        while (times.Count < 2000)
        {
            var start = Stopwatch.GetTimestamp();
            RandomAccess.Write(file, entry, (long)times.Count * entry.Length);
            RandomAccess.FlushToDisk(file);
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return [.. times.Order()];
    }

    // A pipeline in this process shows which body decides each alert.
    private static (List<byte[]> Bodies, Dictionary<string, int> Deciding) Prepare(int count)
    {
        var (bodies, deciding) = (new List<byte[]>(), new Dictionary<string, int>());
        var (ticks, options) = (new SourceTick[BodyTicks], new PipelineOptions());
        var markets = Enumerable.Range(0, Clients).Select(client => Workload.Market(client, SymbolsEach, rate: 2)).ToList();
        var sink = new Workload.AlertSink(alert => deciding[alert.Id] = bodies.Count);
        using var engine = new TickEngine(_ => options, sink, EventTypes.Alert);
        while (bodies.Count < count)
        {
            markets[bodies.Count % Clients].Read(ticks);
            engine.Post(ticks);
            var body = Workload.Csv(ticks);
            engine.Drain().Wait();
            bodies.Add(body);
        }

        return (bodies, deciding);
    }

    private static async Task<double> TopRate(string store, List<byte[]> bodies)
    {
        using var service = new StudiedService(store, Flags);
        var warm = bodies.Count / WarmShare;
        await PostAll(service, bodies, 0, warm, step: 0);
        var (clock, used, ticks) = (Stopwatch.StartNew(), service.ProcessorTime, (double)(bodies.Count - warm) * BodyTicks);
        await PostAll(service, bodies, warm, bodies.Count, step: 0);
        var rate = ticks / clock.Elapsed.TotalSeconds;
        Console.WriteLine(
            $"top rate: {rate:N0} ticks a second, {(service.ProcessorTime - used).TotalNanoseconds / ticks:F0} ns of CPU a tick "
            + $"({Clients} clients, {Clients * SymbolsEach} symbols, CSV bodies of {BodyTicks})");
        return rate;
    }

    // Each client sends its own bodies in order, each when it is due or as soon after as the one before is answered.
    // It blocks on a connection of its own, which takes least from the cores that it shares with the service.
    // It gives the milliseconds from each body's being due to its answer.
    private static async Task<List<double>> PostAll(StudiedService service, List<byte[]> bodies, int from, int to, double step)
    {
        var (clock, answers) = (Stopwatch.StartNew(), new double[to - from]);
        void Post(int first)
        {
            using var client = service.Connect();
            for (var i = first; i < to; i += Clients)
            {
                Sleep((i - from) * step - clock.Elapsed.TotalSeconds);
                using var request = new HttpRequestMessage(HttpMethod.Post, "/api/v1/ticks") { Content = new ByteArrayContent(bodies[i]) };
                client.Send(request).EnsureSuccessStatusCode().Dispose();
                answers[i - from] = 1000 * (clock.Elapsed.TotalSeconds - ((i - from) * step));
            }
        }

        await Task.WhenAll(Enumerable.Range(from, Clients).Select(first => Threads.Run(() => Post(first))));
        return [.. answers.Order()];
    }

    // Thread.Sleep counts whole milliseconds, and would send each body up to one late.
    private static void Sleep(double seconds)
    {
        if (seconds > 0 && (OperatingSystem.IsWindows() || SleepMicroseconds((uint)(seconds * 1e6)) != 0))
        {
            Thread.Sleep((int)Math.Ceiling(1000 * seconds));
        }
    }

    [DllImport("libc", EntryPoint = "usleep")]
    private static extern int SleepMicroseconds(uint microseconds);

    private static void Listen(StreamReader events, ConcurrentDictionary<string, long> arrivals)
    {
        while (events.ReadLine() is { } line)
        {
            if (line.StartsWith("data: ", StringComparison.Ordinal))
            {
                arrivals[JsonElement.Parse(line[6..]).GetProperty("id").GetString()!] = Stopwatch.GetTimestamp();
            }
        }
    }
}
