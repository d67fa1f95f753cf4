using Ssisde.Connectors.Store;
using Ssisde.Online.Blocks;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Connectors.Tests.Store;

public sealed class HistoryTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Clock _clock = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Events_that_come_twice_are_stored_and_summed_once()
    {
        using var database = new Database(_folder.Path);
        Store(database, [Block("A", 1), Block("A", 2), Alert("A", 2)]);
        Store(database, [Block("A", 2), Alert("A", 2), Block("A", 3, afterGap: true), Block("A", 4)]);
        var reader = new HistoryReader(database);
        Assert.Single(reader.Alerts(new EventFilter(), null, 10)!);
        Assert.Equal([0.5, 1, 1.5, 2], Points(reader, "A").Select(point => point.BQ));
        Assert.Equal([0, 0, 1, 1], Points(reader, "A").Select(point => point.Gaps));
    }

    [Fact]
    public void Each_symbols_blocks_are_summed_in_their_order_across_many_commits()
    {
        using var database = new Database(_folder.Path);
        string[] symbols = [.. Enumerable.Range(0, 70).Select(i => $"S{i}")];

        Store(database, [.. Enumerable.Range(1, 40).SelectMany(time => symbols.Select(symbol => Block(symbol, time)))]);

        var (reader, sums) = (new HistoryReader(database), Enumerable.Range(1, 40).Select(count => (double?)count / 2).ToList());
        Assert.All(symbols, symbol => Assert.Equal(sums, Points(reader, symbol).Select(point => (double?)point.BQ)));
    }

    [Fact]
    public void Retention_removes_what_was_stored_long_ago_whatever_its_own_time()
    {
        using var database = new Database(_folder.Path);
        var symbols = Enumerable.Range(0, 250).Select(i => $"S{i}").ToList();
        Store(database, [.. symbols.Select(symbol => Block(symbol, 1)), .. Enumerable.Range(10, 4500).Select(time => Alert("S0", time))]);
        _clock.Now += TimeSpan.FromDays(5);
        Store(database, [Block("S7", 2), Alert("S7", 2)]);
        _clock.Now += TimeSpan.FromDays(5);

        var retention = new Retention(database, TimeSpan.FromDays(7), _clock);
        do
        {
            retention.Step();
        }
        while (retention.IsUnderWay);

        var reader = new HistoryReader(database);
        Assert.Equal("S7 2", Assert.Single(reader.Alerts(new EventFilter(), null, 10)!).Id);
        Assert.Equal(2, Assert.Single(symbols.SelectMany(symbol => Points(reader, symbol))).Time);
    }

    [Fact]
    public void A_full_database_fails_the_flush_so_that_no_snapshot_follows()
    {
        using var database = new Database(_folder.Path);
        database.Write(connection => Statement.Run(connection, "PRAGMA max_page_count = 30"));
        Assert.Contains("Free space",
            Assert.Throws<StoreException>(() => Store(database, [.. Enumerable.Range(0, 2000).Select(time => Alert("A", time))])).Message);
    }

    [Fact]
    public void A_stalled_disk_holds_up_the_brake_but_not_the_queueing_and_loses_nothing()
    {
        using var database = new Database(_folder.Path);
        using var writer = new HistoryWriter(database, TimeSpan.FromDays(1000), _clock);
        PipelineEvent[] many = [.. Enumerable.Range(2, 40_000).Select(time => Block("A", time))];
        var braking = new Thread(() => writer.Brake.Publish(many));

        // Writers take turns, so the history's waits for as long as this one lasts.
        database.Write(_ =>
        {
            writer.Publish([Block("A", 1)]);

            // It either takes that block and waits to write it, or is already waiting to remove old rows. Then it takes no more.
            SpinWait.SpinUntil(() => writer.Queued == 0, TimeSpan.FromSeconds(15));
            writer.Publish(many);
            braking.Start();
            Assert.False(braking.Join(TimeSpan.FromMilliseconds(200)));
        });

        braking.Join();
        writer.Flush();
        Assert.Equal(1 + many.Length, Points(new HistoryReader(database), "A").Count);
    }

    [Fact]
    public void A_key_is_remembered_for_a_day()
    {
        using var database = new Database(_folder.Path);
        var table = new SnapshotTable(database, _clock);
        foreach (var key in (string[])["old", "recent", "new"])
        {
            table.Checkpoint(1, [new Receipt(key, 1)], []);
            _clock.Now += TimeSpan.FromHours(23);
        }

        Assert.Equal((null, new Receipt("recent", 1)), (table.FindReceipt("old"), table.FindReceipt("recent")));
    }

    [Fact]
    public void A_database_of_a_later_release_or_a_damaged_one_is_refused()
    {
        using (var database = new Database(_folder.Path))
        {
            database.Write(connection => Statement.Run(connection, $"PRAGMA user_version = {Database.Version + 1}"));
        }

        Assert.Contains("Use a later release", Assert.Throws<StoreException>(() => new Database(_folder.Path)).Message);
        _folder.Write(Database.FileName, new string('x', 5000));
        Assert.Contains("is damaged. Restore the folder", Assert.Throws<StoreException>(() => new Database(_folder.Path)).Message);
    }

    private static List<HistoryPoint> Points(HistoryReader reader, string symbol)
    {
        List<HistoryPoint> points = [];
        reader.Blocks(symbol, null, null, points.Add);
        return points;
    }

    private static BlockEvent Block(string symbol, double end, bool afterGap = false) =>
        new(symbol, new Block { Start = end - 1, End = end, DBQ = 0.5, AfterGap = afterGap }, 0, isModelTime: true, null);

    private static AlertEvent Alert(string symbol, int time) => new(symbol, $"{symbol} {time}") { Time = Timestamp.FromModelTime(time) };

    private void Store(Database database, PipelineEvent[] events)
    {
        using var writer = new HistoryWriter(database, TimeSpan.FromDays(1000), _clock);
        writer.Publish(events);
        writer.Flush();
    }

    private sealed class Clock : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = new(2026, 3, 2, 0, 0, 0, TimeSpan.Zero);

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
