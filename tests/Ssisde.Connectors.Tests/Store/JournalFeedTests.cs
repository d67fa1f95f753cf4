using System.Collections.Concurrent;
using System.IO.Hashing;
using Microsoft.Extensions.Logging.Abstractions;
using Ssisde.Connectors.Store;
using Ssisde.Online.Simulation;
using Ssisde.Streaming.Engine;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Pipeline;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Connectors.Tests.Store;

public sealed class JournalFeedTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Database _database;

    public JournalFeedTests() => _database = new Database(_folder.Path);

    public void Dispose()
    {
        _database.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Failures_in_the_middle_of_checkpoints_lose_no_event_and_invent_none(int seed)
    {
        var (random, ticks, unbroken, sink) = (new Random(seed), Ticks(symbols: 300, each: 300), new Sink(), new Sink());
        using (var engine = new TickEngine(_ => new PipelineOptions(), unbroken))
        {
            engine.Post(ticks);
        }

        unbroken.Flush();
        var (bodies, next, failures) = (ticks.Chunk(1500).ToList(), 0, 0);
        for (var isDone = false; !isDone; sink.LoseUnflushed())
        {
            sink.FlushesLeft = failures < 4 ? random.Next(0, 3) : int.MaxValue;
            try
            {
                await Run(sink, async feed =>
                {
                    while (next < bodies.Count
                        && await feed.Submit(new Submission(bodies[next]) { Receipt = new Receipt($"{next}", 0) }) != Admission.Closed)
                    {
                        next++;
                    }
                });
                isDone = true;
            }
            catch (IOException)
            {
                failures++;
            }
        }

        Assert.True(failures > 0 && unbroken.Kept.Count > 100);
        Assert.Equal(unbroken.Kept.Order(), sink.Kept.Distinct().Order());
    }

    [Fact]
    public async Task An_evicted_symbols_damaged_snapshot_refuses_only_its_own_ticks()
    {
        var ticks = Ticks(symbols: 2, each: 10);
        await Run(new Sink(), feed => feed.Submit(new Submission(ticks)));
        _database.Write(connection => Statement.Run(connection, "UPDATE snapshots SET seen = 0, state = iif(symbol = 'S0', x'00', state)"));
        await Run(new Sink(), async feed =>
        {
            Assert.Contains("DiscardDamaged", (await Assert.ThrowsAsync<StoreException>(() => feed.Submit(new Submission(ticks)))).Message);
            Assert.Equal(Admission.Accepted, await feed.Submit(new Submission(Array.FindAll(ticks, tick => tick.Symbol.Text == "S1"))));
        });
    }

    [Fact]
    public async Task A_snapshot_of_a_later_release_is_refused_and_never_discarded()
    {
        await Run(new Sink(), feed => feed.Submit(new Submission(Ticks(symbols: 1, each: 10))));
        var table = new SnapshotTable(_database, TimeProvider.System);
        var stored = table.Find("S0")!;
        var state = stored.State.ToArray();
        state[5]++;
        BitConverter.TryWriteBytes(state.AsSpan(^8..), XxHash3.HashToUInt64(state.AsSpan(..^8)));
        table.Save([stored with { State = state }]);
        Assert.Contains(
            "later release",
            (await Assert.ThrowsAsync<StoreException>(() => Run(new Sink(), _ => Task.CompletedTask, discardDamaged: true))).Message);
        Assert.NotNull(table.Find("S0"));
    }

    private static SourceTick[] Ticks(int symbols, int each) =>
    [
        .. Enumerable.Range(0, symbols).SelectMany(index =>
        {
            var (name, market) = (new SymbolName($"S{index}"), new MarketSimulator(new MarketOptions(), index));
            return Enumerable.Range(0, each).Select(_ => market.Next())
                .Select(tick => new SourceTick(name, Timestamp.FromSeconds(tick.Time, false), tick.Price));
        }).OrderBy(tick => tick.Time.Seconds),
    ];

    private async Task Run(Sink sink, Func<JournalFeed, Task> client, bool discardDamaged = false)
    {
        var limits = new FeedLimits(1000, TimeSpan.FromHours(1), TimeSpan.Zero);
        using var feed = new JournalFeed(_folder.Path, _database, limits, discardDamaged, TimeProvider.System, NullLogger.Instance);
        using var engine = new TickEngine(_ => new PipelineOptions(), sink);
        using var stop = new CancellationTokenSource();
        var running = Task.Factory.StartNew(
            () => feed.Run(engine, sink, sink, stop.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            await client(feed);
        }
        finally
        {
            await stop.CancelAsync();
            await running;
        }
    }

    /// <summary>Keeps events only once they are flushed, and fails after a number of flushes.</summary>
    private sealed class Sink : IEventSink, IFeedWatcher
    {
        private readonly ConcurrentQueue<string> _unflushed = [];

        public List<string> Kept { get; } = [];

        public int FlushesLeft { get; set; } = int.MaxValue;

        public void Publish(IReadOnlyList<PipelineEvent> events) => events.ToList().ForEach(item => _unflushed.Enqueue(item.ToJson()));

        public void Flush()
        {
            if (FlushesLeft-- <= 0)
            {
                throw new IOException("The sink is gone.");
            }

            while (_unflushed.TryDequeue(out var item))
            {
                Kept.Add(item);
            }
        }

        public void LoseUnflushed() => _unflushed.Clear();

        public void Posted(ReadOnlySpan<SourceTick> ticks)
        {
        }

        public void Restored(IReadOnlyCollection<string> symbols)
        {
        }

        public void Removed(IReadOnlyCollection<string> symbols)
        {
        }
    }
}
