using System.Runtime.InteropServices;
using Microsoft.Data.Sqlite;
using Ssisde.Streaming.Events;

namespace Ssisde.Connectors.Store;

/// <summary>Turns events into rows, and passes over those that the database has.</summary>
internal static class EventRows
{
    // The Brownian motions are stored as running sums, so any range of them reads the same.
    private const string InsertBlock = """
        INSERT OR IGNORE INTO blocks VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11,
            ifnull(?12, 0) + ifnull((SELECT bq FROM blocks WHERE symbol = ?1 AND time < ?2 ORDER BY time DESC LIMIT 1), 0),
            ifnull(?13, 0) + ifnull((SELECT bp FROM blocks WHERE symbol = ?1 AND time < ?2 ORDER BY time DESC LIMIT 1), 0),
            ?14, ?15, ?16)
        """;

    // Each event of an incident holds all that came before it, so only the newest is kept.
    private const string UpsertIncident = """
        INSERT INTO incidents VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT (incident) DO UPDATE SET state = ?3, stored = ?4, json = ?5
        """;

    public static void Insert(SqliteConnection connection, IEnumerable<BlockRow> blocks, DateTimeOffset time)
    {
        using var row = new RowWriter(connection, InsertBlock);
        var now = time.ToUnixTimeSeconds();
        foreach (var block in blocks)
        {
            row.Add(block.Symbol).Add(block.Time).Add(now).Add(block.IsModelTime).Add(block.AfterGap).Add(block.Price);
            row.Add(block.Sigma).Add(block.SigmaError).Add(block.AnnualVolatility).Add(block.Drift).Add(block.DriftError);
            row.Add(block.DBQ).Add(block.DBP);
            row.Add(block.Spread?.Mean).Add(block.Spread?.Deviation).Add(Packed(block.Spread?.LegPrices));
            row.Write();
        }
    }

    public static void Insert(SqliteConnection connection, IEnumerable<PipelineEvent> events, DateTimeOffset time)
    {
        using var models = new RowWriter(connection, "INSERT OR IGNORE INTO models VALUES (?1, ?2, ?3, ?4, ?5)");
        using var alerts = new RowWriter(connection, "INSERT OR IGNORE INTO alerts VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)");
        using var forecasts = new RowWriter(connection, "INSERT OR IGNORE INTO forecasts VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)");
        using var incidents = new RowWriter(connection, UpsertIncident);
        var now = time.ToUnixTimeSeconds();
        foreach (var item in events)
        {
            // Each of these tables ends in the time of storing and the event's JSON.
            var row = item switch
            {
                ModelEvent model => models.Add(model.Symbol).Add(model.End.Seconds).Add(model.Id),
                RelayedModel model => models.Add(model.Symbol).Add(model.End.Seconds).Add(model.Id),
                AlertEvent alert => alerts.Add(alert.Id).Add(alert.Symbol).Add(alert.Time.Seconds)
                    .Add(EventJson.Name(alert.Kind)).Add(EventJson.Name(alert.State)).Add(EventJson.Name(alert.Severity))
                    .Add(alert.Episode),
                ForecastEvent forecast => forecasts.Add(forecast.Symbol).Add(forecast.Horizon).Add(ForecastPeriods.Of(forecast))
                    .Add(forecast.Time.Seconds).Add(forecast.Id),
                IncidentEvent incident =>
                    incidents.Add(incident.Incident).Add(incident.Members[0].Time.Seconds).Add(EventJson.Name(incident.State)),
                _ => null,
            };
            row?.Add(now).Add(EventJson.ToUtf8(item)).Write();
        }
    }

    private static byte[]? Packed(IReadOnlyList<double>? prices) =>
        prices is null or [] ? null : MemoryMarshal.AsBytes([.. prices]).ToArray();
}
