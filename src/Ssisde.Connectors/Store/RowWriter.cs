using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace Ssisde.Connectors.Store;

/// <summary>
/// One statement that writes a row for each event, bound value by value. Unlike <see cref="Statement"/> it allocates nothing, where
/// that would leave 3 KB for each block and set off the collections that stop every thread. For one thread.
/// </summary>
internal sealed class RowWriter(SqliteConnection connection, string sql) : IDisposable
{
    private sqlite3_stmt? _statement;
    private int _bound;

    private sqlite3_stmt Prepared
    {
        get
        {
            if (_statement is null)
            {
                Check(raw.sqlite3_prepare_v2(connection.Handle, sql, out _statement));
            }

            return _statement;
        }
    }

    public RowWriter Add(string text) => Check(raw.sqlite3_bind_text(Prepared, ++_bound, text));

    public RowWriter Add(long number) => Check(raw.sqlite3_bind_int64(Prepared, ++_bound, number));

    public RowWriter Add(bool flag) => Add(flag ? 1L : 0L);

    /// <summary>SQLite stores NaN as null.</summary>
    public RowWriter Add(double? number) => Check(raw.sqlite3_bind_double(Prepared, ++_bound, number ?? double.NaN));

    /// <summary>An empty span is stored as null.</summary>
    public RowWriter Add(ReadOnlySpan<byte> bytes) =>
        Check(bytes.IsEmpty ? raw.sqlite3_bind_null(Prepared, ++_bound) : raw.sqlite3_bind_blob(Prepared, ++_bound, bytes));

    /// <summary>Runs the statement with the values added since the last time.</summary>
    public void Write()
    {
        Check(raw.sqlite3_step(Prepared));
        Check(raw.sqlite3_reset(Prepared));
        _bound = 0;
    }

    public void Dispose() => _statement?.Dispose();

    private RowWriter Check(int result)
    {
        SqliteException.ThrowExceptionForRC(result, connection.Handle);
        return this;
    }
}
