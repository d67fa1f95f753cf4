using Ssisde.Online.Functions;
using Ssisde.Streaming.Engine;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Pipeline;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Streaming.Tests.Engine;

public sealed class TickEngineTests
{
    private static readonly PipelineOptions Defaults = new();

    [Theory]
    [InlineData(1, 1_000_000)]
    [InlineData(2, 7)]
    [InlineData(3, 997)]
    [InlineData(8, 8192)]
    public async Task Events_and_their_order_depend_on_neither_batch_size_nor_thread_count(int threads, int batchSize)
    {
        var (ticks, run) = (SimulatedFeed.EventfulMarket(symbols: 5, seed: 1), new EngineRun());
        var expected = ticks.Events();

        using var engine = new TickEngine(_ => Defaults, run, EventTypes.Standard, threads);
        foreach (var batch in EngineRun.Rows(ticks).Chunk(batchSize))
        {
            engine.Post(batch);
        }

        await engine.Complete();

        Assert.Equal(expected.Select(item => item.ToJson()), run.Lines);
        Assert.Equal(4, expected.Select(item => item.Type).Distinct().Count());
        Assert.Distinct(expected.Select(item => item.Id));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.5)]
    public async Task A_source_of_any_length_gives_the_events_of_its_ticks(double? progress)
    {
        var (ticks, run) = (SimulatedFeed.EventfulMarket(symbols: 5, seed: 2), new EngineRun());
        using var source = new Rows(EngineRun.Rows(ticks), progress);
        using var engine = new TickEngine(_ => Defaults, run, EventTypes.Standard, shards: 3);

        engine.Pump(source, TestContext.Current.CancellationToken);
        await engine.Complete();

        Assert.Equal(ticks.Events().Select(item => item.ToJson()), run.Lines);
    }

    [Fact]
    public async Task A_slow_pipes_ticks_do_not_wait_for_more()
    {
        using var engine = new TickEngine(_ => Defaults, new EngineRun());
        List<long> counted = [];
        var ticks = EngineRun.Rows(SimulatedFeed.EventfulMarket(symbols: 1, seed: 2).Take(1024));
        using var source = new Rows(ticks, progress: null, () => counted.Add(engine.Status().Result.Sum(status => status.Ticks)));

        await Task.Run(() => engine.Pump(source, CancellationToken.None), TestContext.Current.CancellationToken);

        Assert.Equal([0, 700, 1024], counted);
    }

    [Fact]
    public async Task Symbols_that_come_and_go_keep_their_own_ticks()
    {
        using var engine = new TickEngine(_ => Defaults, new EngineRun(), shards: 3);
        string[] names = [.. Enumerable.Range(0, 400).Select(i => $"S{i:D3}")];

        Post(names[..300]);
        await engine.Remove(names[..150]);
        Post(names[100..]);

        var counts = (await engine.Status()).Select(status => (status.Symbol, status.Ticks));
        Assert.Equal(names.Index().Skip(100).Select(name => (name.Item, name.Index is >= 150 and < 300 ? 600L : 300)), counts);

        void Post(string[] symbols) => engine.Post(EngineRun.Rows(
            Enumerable.Range(0, 300).SelectMany(second => symbols.Select(symbol => new Tick(symbol, SimulatedFeed.At(second), 100)))));
    }

    [Fact]
    public async Task Unwanted_events_change_no_others()
    {
        var (ticks, run) = (SimulatedFeed.EventfulMarket(symbols: 2, seed: 2), new EngineRun());

        using var engine = new TickEngine(_ => Defaults, run, EventTypes.Alert | EventTypes.Summary);
        engine.Post(EngineRun.Rows(ticks));
        await engine.Complete();

        Assert.Equal(ticks.Events().Where(item => item is AlertEvent or SummaryEvent).Select(item => item.ToJson()), run.Lines);
    }

    [Fact]
    public async Task One_symbols_failure_stops_no_other()
    {
        var (ticks, run) = (SimulatedFeed.EventfulMarket(symbols: 2, seed: 3), new EngineRun());
        var failing = new BasisFunction("f", _ => throw new ArithmeticException("no value"), x => x, x => x);
        var broken = Defaults with { Estimation = new() { Library = FunctionLibrary.Of(failing) } };

        using var engine = new TickEngine(symbol => symbol == "S0" ? broken : Defaults, run, EventTypes.Standard, shards: 1);
        engine.Post(EngineRun.Rows(ticks));
        await engine.Complete();

        var failed = (await engine.Status())[0];
        Assert.Equal(("no value", 6000), (failed.Failure, failed.Ticks));
        Assert.InRange(failed.Skipped["pipeline-failed"], 4000, 6000);
        Assert.Equal(
            ticks.Where(tick => tick.Symbol == "S1").Events().Select(item => item.ToJson()),
            run.Lines.Where(line => line.Contains("\"symbol\":\"S1\"", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Nothing_is_saved_past_an_event_that_the_sink_lost()
    {
        using var engine = new TickEngine(_ => Defaults, new EngineRun { Fault = new IOException("The disk is full.") });

        engine.Post(EngineRun.Rows(SimulatedFeed.EventfulMarket(symbols: 1, seed: 4)));

        Assert.Equal("The disk is full.", (await Assert.ThrowsAsync<IOException>(() => engine.Save(["S0"]))).Message);
        Assert.Throws<IOException>(() => engine.Post(EngineRun.Rows(SimulatedFeed.EventfulMarket(symbols: 1, seed: 4))));
    }

    /// <summary>Gives at most 700 rows at a time, which divides no batch.</summary>
    private sealed class Rows(ReadOnlyMemory<SourceTick> left, double? progress, Action? beforeRead = null) : ITickReader
    {
        public double? Progress => progress;

        public int Read(Span<SourceTick> buffer)
        {
            beforeRead?.Invoke();
            var count = Math.Min(Math.Min(buffer.Length, left.Length), 700);
            left.Span[..count].CopyTo(buffer);
            left = left[count..];
            return count;
        }

        public void Dispose()
        {
        }
    }
}
