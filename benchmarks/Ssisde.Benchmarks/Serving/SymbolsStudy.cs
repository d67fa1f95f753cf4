using System.Diagnostics;
using System.Text.Json;
using Ssisde.Connectors.Store;
using Ssisde.Online.Simulation;
using Ssisde.Online.State;
using Ssisde.Streaming.Engine;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Pipeline;
using Ssisde.Streaming.Snapshots;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Benchmarks.Serving;

/// <summary>
/// The whole process's peak memory with many active symbols. Filling every window by posting would take billions of ticks, so a
/// few symbols are run until their windows have turned over, and their snapshots are stored under all the names. The service then
/// takes ticks for all of them, through refits and snapshots, while a dashboard listens and polls.
/// </summary>
internal sealed class SymbolsStudy : IStudy
{
    private const int Patterns = 8;
    private const int TicksEachInABody = 10;
    private const double TargetMebibytes = 500;

    public string Name => "symbols";

    public string Description => "[SYMBOLS=10000] [TICKS_EACH=5000] The service's peak memory with many active symbols and full windows.";

    public int Run(string[] arguments) => Workload.InFolder(async folder =>
    {
        var (count, each) = ((int)Workload.Argument(arguments, 0, 10_000), (int)Workload.Argument(arguments, 1, 5000));
        var names = Enumerable.Range(0, count).Select(index => new SymbolName($"S{index}")).ToList();
        var markets = Enumerable.Range(0, Patterns).Select(seed => new MarketSimulator(new MarketOptions(), seed)).ToList();
        var patterns = markets.ConvertAll(Fill);
        using (var database = new Database(folder))
        {
            new SnapshotTable(database, TimeProvider.System).Save(
                names.Select((name, index) => new StoredSnapshot(name.Text, patterns[index % Patterns], 0, DateTimeOffset.UtcNow)));
        }

        Console.WriteLine($"a pipeline with full windows holds {await PipelineBytes(patterns) / 1024:F1} KiB");
        Console.WriteLine($"its numbers, in KiB: {string.Join(", ", LargestParts("", SnapshotEnvelope.Open(patterns[0], "")))}");
        var clock = Stopwatch.StartNew();
        using var service = new StudiedService(folder, "--snapshot-every", "20s", "--max-symbols", $"{count}");
        Console.WriteLine(
            $"{count:N0} symbols, {patterns.Average(state => state.Length) / 1024:F0} KiB a snapshot: "
            + $"ready in {clock.Elapsed.TotalSeconds:F1} s, at {service.PeakMebibytes:F0} MiB");
        var before = await service.List("/api/v1/symbols");
        _ = (await service.Http.GetStreamAsync("/api/v1/events?types=symbols,alert,model")).CopyToAsync(Stream.Null);

        clock.Restart();
        var posted = 0L;
        for (var round = 0; round < each / TicksEachInABody; round++)
        {
            var next = markets.ConvertAll(market => Enumerable.Range(0, TicksEachInABody).Select(_ => market.Next()).ToList());
            foreach (var body in names.SelectMany((name, index) => next[index % Patterns].Select(tick => ToTick(name, tick))).Chunk(20_000))
            {
                var isTaken = await service.Post(Workload.Csv(body));
                posted += isTaken ? body.Length : throw new InvalidOperationException("The service refused a body.");
            }

            if (round % 50 == 0)
            {
                await service.Http.GetByteArrayAsync("/metrics");
                await service.Http.GetByteArrayAsync("/api/v1/symbols?sparkline=true");
            }
        }

        var seconds = clock.Elapsed.TotalSeconds;
        var after = await service.Settle(before.Sum(symbol => symbol.GetProperty("ticks").GetInt64()) + posted);
        static double Blocks(List<JsonElement> rows) => rows.Average(row => row.GetProperty("blocks").GetInt64());
        var blocks = Blocks(after) - Blocks(before);
        Console.WriteLine(
            $"{posted:N0} ticks in {seconds:F0} s, {blocks:F0} more blocks a symbol: "
            + $"peak {service.PeakMebibytes:F0} MiB (target: under {TargetMebibytes})");
        Console.WriteLine($"the heap, garbage included, ends at {await service.Metric("ssisde_heap_bytes") / 1048576:F0} MiB");
        return service.PeakMebibytes < TargetMebibytes;
    });

    private static SourceTick ToTick(SymbolName name, MarketTick tick) =>
        new(name, Timestamp.FromSeconds(tick.Time, isModelTime: false), tick.Price);

    // The innermost stages that hold at least a kibibyte of numbers.
    private static IEnumerable<string> LargestParts(string name, StateRecord record)
    {
        var large = record.Where(field => Bytes(field.Value) >= 1024).ToList();
        return large.Count == 0 ? [$"{name} {Bytes(record) / 1024.0:F1}"] : large.SelectMany(field => field.Value is StateRecord inner
            ? LargestParts($"{name}/{field.Key}", inner)
            : [$"{name}/{field.Key} {Bytes(field.Value) / 1024.0:F1}"]);
    }

    private static int Bytes(object value) => value switch
    {
        StateRecord record => record.Values.Sum(Bytes),
        StateRecord[] records => records.Sum(Bytes),
        Array numbers => Buffer.ByteLength(numbers),
        _ => sizeof(double),
    };

    // What the service holds beyond this, for each symbol, is its own.
    private static async Task<double> PipelineBytes(List<byte[]> patterns)
    {
        const int Count = 400;
        var options = new PipelineOptions();
        using var engine = new TickEngine(_ => options, new Workload.AlertSink(_ => { }));
        var before = GC.GetTotalMemory(forceFullCollection: true);
        await engine.Restore([.. Enumerable.Range(0, Count).Select(index => new SymbolSnapshot($"S{index}", patterns[index % Patterns]))]);
        return (GC.GetTotalMemory(forceFullCollection: true) - before) / (double)Count;
    }

    // Each pattern stops at another point between two refits.
    private static byte[] Fill(MarketSimulator market)
    {
        var (options, name) = (new PipelineOptions(), new SymbolName("pattern"));
        using var pipeline = new SymbolPipeline(name.Text, options, EventTypes.None, _ => { });
        while (pipeline.Status.Blocks < 2 * options.Estimation.EffectiveWindow.Count)
        {
            for (var i = 0; i < 5000; i++)
            {
                pipeline.Push(ToTick(name, market.Next()));
            }
        }

        return SnapshotFormat.Save(pipeline, new()).State;
    }
}
