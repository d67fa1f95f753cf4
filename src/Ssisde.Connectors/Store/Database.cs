using Microsoft.Data.Sqlite;

namespace Ssisde.Connectors.Store;

/// <summary>
/// The store's SQLite file. Thread safe: writers take turns on one connection, and each commit is on the disk when it returns;
/// readers have connections of their own and wait for no writer.
/// </summary>
internal sealed class Database : IDisposable
{
    public const string FileName = "ssisde.db";
    public const int Version = 2;

    // Times of ticks are seconds; `stored` and `seen` are Unix seconds on the wall clock.
    private const string Version1 = """
        CREATE TABLE checkpoint (position INTEGER NOT NULL);
        INSERT INTO checkpoint VALUES (0);
        CREATE TABLE snapshots (symbol TEXT PRIMARY KEY, position INTEGER NOT NULL, seen INTEGER NOT NULL, state BLOB NOT NULL);
        CREATE TABLE receipts (key TEXT PRIMARY KEY, digest INTEGER NOT NULL, stored INTEGER NOT NULL);
        CREATE TABLE bookmarks (source TEXT PRIMARY KEY, rows INTEGER NOT NULL, digest INTEGER NOT NULL);
        CREATE TABLE alerts (
            id TEXT NOT NULL UNIQUE, symbol TEXT NOT NULL, time REAL NOT NULL, kind TEXT NOT NULL, state TEXT NOT NULL,
            severity TEXT NOT NULL, episode TEXT NOT NULL, stored INTEGER NOT NULL, json BLOB NOT NULL);
        CREATE INDEX alerts_by_time ON alerts (time);
        CREATE INDEX alerts_by_symbol ON alerts (symbol, time);
        CREATE TABLE models (symbol TEXT NOT NULL, time REAL NOT NULL, id TEXT NOT NULL, stored INTEGER NOT NULL, json BLOB NOT NULL,
            UNIQUE (symbol, time, id));
        CREATE TABLE blocks (
            symbol TEXT NOT NULL, time REAL NOT NULL, stored INTEGER NOT NULL, model_time INTEGER NOT NULL, after_gap INTEGER NOT NULL,
            price REAL, sigma REAL, sigma_error REAL, annual_volatility REAL, drift REAL, drift_error REAL, bq REAL, bp REAL,
            PRIMARY KEY (symbol, time)) WITHOUT ROWID;
        """;

    // `leg_prices` holds little-endian doubles, and `period` is floor(time / horizon).
    private const string Version2 = """
        ALTER TABLE bookmarks RENAME TO file_bookmarks;
        CREATE TABLE bookmarks (source TEXT PRIMARY KEY, position TEXT NOT NULL);
        INSERT INTO bookmarks SELECT source, rows || ' ' || digest FROM file_bookmarks;
        DROP TABLE file_bookmarks;
        ALTER TABLE blocks ADD COLUMN spread_mean REAL;
        ALTER TABLE blocks ADD COLUMN spread_deviation REAL;
        ALTER TABLE blocks ADD COLUMN leg_prices BLOB;
        CREATE TABLE forecasts (
            symbol TEXT NOT NULL, horizon REAL NOT NULL, period REAL NOT NULL, time REAL NOT NULL, id TEXT NOT NULL,
            stored INTEGER NOT NULL, json BLOB NOT NULL, UNIQUE (symbol, horizon, period));
        CREATE TABLE incidents (
            incident TEXT NOT NULL UNIQUE, time REAL NOT NULL, state TEXT NOT NULL, stored INTEGER NOT NULL, json BLOB NOT NULL);
        CREATE TABLE states (name TEXT PRIMARY KEY, state BLOB NOT NULL);
        """;

    private readonly string _path;
    private readonly string _readers;
    private readonly SqliteConnection _writer;
    private readonly Lock _turn = new();

    /// <exception cref="StoreException">The file is damaged, from a later release, or cannot be written.</exception>
    public Database(string folder)
    {
        _path = Path.Combine(folder, FileName);
        _readers = new SqliteConnectionStringBuilder { DataSource = _path, Mode = SqliteOpenMode.ReadOnly }.ToString();
        _writer = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = _path, Pooling = false }.ToString());
        try
        {
            VersionedFile.Open(_writer, _path, [Version1, Version2]);

            // The log is folded into the file at each half megabyte, since the journal's flush would wait behind a larger write.
            Statement.Run(_writer, "PRAGMA cache_size = -16384; PRAGMA journal_size_limit = 67108864; PRAGMA wal_autocheckpoint = 128");
        }
        catch (Exception error)
        {
            _writer.Dispose();
            throw error is SqliteException ? StoreException.Disk(_path, error) : error;
        }
    }

    /// <summary>Runs <paramref name="change"/> in one transaction.</summary>
    public void Write(Action<SqliteConnection> change)
    {
        lock (_turn)
        {
            try
            {
                using var transaction = _writer.BeginTransaction();
                change(_writer);
                transaction.Commit();
            }
            catch (SqliteException error)
            {
                throw StoreException.Disk(_path, error);
            }
        }
    }

    public T Read<T>(Func<SqliteConnection, T> query)
    {
        try
        {
            using var reader = new SqliteConnection(_readers);
            reader.Open();
            return query(reader);
        }
        catch (SqliteException error)
        {
            throw StoreException.Disk(_path, error);
        }
    }

    /// <summary>The rows of one query, whose parameters are <c>?1</c>, <c>?2</c> and so on.</summary>
    public List<T> Rows<T>(string sql, Func<SqliteDataReader, T> row, params object?[] values) => Read(connection =>
    {
        using var statement = new Statement(connection, sql);
        return statement.Query(values).Select(row).ToList();
    });

    public void Dispose()
    {
        using var reader = new SqliteConnection(_readers);
        SqliteConnection.ClearPool(reader);
        _writer.Dispose();
    }
}
