using Microsoft.AspNetCore.Http;
using Ssisde.App.Settings;
using Ssisde.Connectors.Hosting.Symbols;
using Ssisde.Connectors.Store;
using Ssisde.Streaming.Events;

namespace Ssisde.App.Serving.Api;

/// <summary>The routes that read symbols from memory, and events from the store.</summary>
internal sealed class ReadRoutes(SymbolBoard board, HistoryReader history)
{
    public Task Symbols(HttpContext context)
    {
        var query = new Query(context.Request, "symbol", "sparkline");
        var withSparkline = query.Get("sparkline", Parse.Boolean, false);
        return context.Response.SendArray(board.Rows(query.Text("symbol")), (json, row) => row.Write(json, withSparkline));
    }

    public Task Models(HttpContext context)
    {
        var query = new Query(context.Request, "symbol", "limit", "before");
        return SendPage(context, query, new EventFilter { Symbol = query.Required("symbol") }, history.Models);
    }

    public Task Forecasts(HttpContext context)
    {
        var query = new Query(context.Request, "symbol", "horizon", "from", "to", "limit", "before");
        var filter = new EventFilter
        {
            Symbol = query.Required("symbol"),
            Horizon = query.Get<double?>("horizon", text => Parse.Positive(text), null),
            From = query.Time("from"),
            To = query.Time("to"),
        };
        return SendPage(context, query, filter, history.Forecasts);
    }

    public Task Incidents(HttpContext context)
    {
        var query = new Query(context.Request, "state", "from", "to", "limit", "before");
        var filter = new EventFilter { States = query.Names<AlertState>("state"), From = query.Time("from"), To = query.Time("to") };
        return SendPage(context, query, filter, history.Incidents);
    }

    public Task Alerts(HttpContext context)
    {
        var query = new Query(context.Request, "symbol", "kind", "severity", "state", "episode", "from", "to", "limit", "before");
        var filter = new EventFilter
        {
            Symbol = query.Text("symbol"),
            Kinds = query.Names<AlertKind>("kind"),
            Severities = query.Names<AlertSeverity>("severity"),
            States = query.Names<AlertState>("state"),
            Episode = query.Text("episode"),
            From = query.Time("from"),
            To = query.Time("to"),
        };
        return SendPage(context, query, filter, history.Alerts);
    }

    private static Task SendPage(
        HttpContext context, Query query, EventFilter filter, Func<EventFilter, string?, int, List<StoredEvent>?> find)
    {
        var limit = query.Get("limit", Parse.Integer(1, 1000), 100);
        var events = find(filter, query.Text("before"), limit + 1)
            ?? throw new ApiException(
                StatusCodes.Status400BadRequest, "before: there is no event with this id. Retention may have removed it.");
        if (events.Count > limit)
        {
            // The link is relative, so that it holds under a proxy's prefix.
            var kept = context.Request.Query.Where(pair => !pair.Key.Equals("before", StringComparison.OrdinalIgnoreCase));
            var (route, next) = (context.Request.Path.Value!.Split('/')[^1], QueryString.Create(kept).Add("before", events[limit - 1].Id));
            context.Response.Headers.Link = $"<{route}{next}>; rel=\"next\"";
        }

        return context.Response.SendArray(events.Take(limit), (json, item) => json.WriteRawValue(item.Json, skipInputValidation: true));
    }
}
