namespace Ssisde.Connectors.Store;

/// <summary>
/// A snapshot that covers the journal up to <paramref name="Position"/>, of a symbol last heard of at <paramref name="Seen"/>.
/// </summary>
internal sealed record StoredSnapshot(string Symbol, ReadOnlyMemory<byte> State, long Position, DateTimeOffset Seen);

/// <summary>What takes the place of trimmed journal entries: snapshots, receipts and bookmarks. Thread safe.</summary>
internal sealed class SnapshotTable(Database database, TimeProvider clock)
{
    /// <summary>How long an idempotency key is remembered, at least.</summary>
    public static readonly TimeSpan ReceiptLife = TimeSpan.FromHours(24);

    /// <summary>The position that every snapshot covers, and the furthest that any does.</summary>
    public (long Checkpoint, long Reached) Positions() => database.Rows(
        "SELECT position, max(position, ifnull((SELECT max(position) FROM snapshots), 0)) FROM checkpoint",
        row => (row.GetInt64(0), row.GetInt64(1)))[0];

    public List<string> SeenSince(DateTimeOffset time) =>
        database.Rows("SELECT symbol FROM snapshots WHERE seen >= ?1", row => row.GetString(0), time.ToUnixTimeSeconds());

    public StoredSnapshot? Find(string symbol) => database.Rows(
        "SELECT state, position, seen FROM snapshots WHERE symbol = ?1",
        row => new StoredSnapshot(
            symbol, row.GetFieldValue<byte[]>(0), row.GetInt64(1), DateTimeOffset.FromUnixTimeSeconds(row.GetInt64(2))),
        symbol).FirstOrDefault();

    public void Save(IEnumerable<StoredSnapshot> snapshots) => database.Write(connection =>
    {
        using var save = new RowWriter(
            connection,
            "INSERT INTO snapshots VALUES (?1, ?2, ?3, ?4) ON CONFLICT (symbol) DO UPDATE SET position = ?2, seen = ?3, state = ?4");
        foreach (var (symbol, state, position, seen) in snapshots)
        {
            save.Add(symbol).Add(position).Add(seen.ToUnixTimeSeconds()).Add(state.Span).Write();
        }
    });

    public void Delete(string symbol) =>
        database.Write(connection => Statement.Run(connection, "DELETE FROM snapshots WHERE symbol = ?1", symbol));

    public Receipt? FindReceipt(string key) =>
        database.Rows("SELECT digest FROM receipts WHERE key = ?1", row => new Receipt(key, row.GetInt64(0)), key).FirstOrDefault();

    public Bookmark? FindBookmark(string source) =>
        database.Rows("SELECT position FROM bookmarks WHERE source = ?1", row => new Bookmark(source, row.GetString(0)), source)
            .FirstOrDefault();

    /// <summary>Records that the journal is not needed up to <paramref name="position"/>, with what else its entries held.</summary>
    public void Checkpoint(long position, IEnumerable<Receipt> receipts, IEnumerable<Bookmark> bookmarks) => database.Write(connection =>
    {
        var now = clock.GetUtcNow();
        using var keep = new Statement(connection, "INSERT OR REPLACE INTO receipts VALUES (?1, ?2, ?3)");
        foreach (var receipt in receipts)
        {
            keep.Execute(receipt.Key, receipt.Digest, now.ToUnixTimeSeconds());
        }

        foreach (var bookmark in bookmarks)
        {
            Statement.Run(connection, "INSERT OR REPLACE INTO bookmarks VALUES (?1, ?2)", bookmark.Source, bookmark.Position);
        }

        // Rows are in the order of their storing, so only those that go are read.
        Statement.Run(
            connection,
            "DELETE FROM receipts WHERE rowid < (SELECT rowid FROM receipts WHERE stored >= ?1 ORDER BY rowid LIMIT 1)",
            (now - ReceiptLife).ToUnixTimeSeconds());
        Statement.Run(connection, "UPDATE checkpoint SET position = ?1", position);
    });
}
