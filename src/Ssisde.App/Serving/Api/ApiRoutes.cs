using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ssisde.App.Dashboard;
using Ssisde.Connectors.Store;

namespace Ssisde.App.Serving.Api;

/// <summary>The table of routes. openapi.json, beside this file, describes them.</summary>
/// <param name="ticks">Takes posts.</param>
/// <param name="reads">Answers queries.</param>
/// <param name="history">Gives charts their columns.</param>
/// <param name="writer">Stores the events that those two read.</param>
/// <param name="hub">Streams events.</param>
/// <param name="status">Says how the service stands.</param>
internal sealed class ApiRoutes(
    TickRoute ticks, ReadRoutes reads, HistoryRoute history, HistoryWriter writer, EventHub hub, StatusRoutes status)
{
    private static readonly object OpenToAll = new();

    /// <summary>True for a route that holds no data. Every other is guarded, so one that is added later starts out safe.</summary>
    public static bool IsOpenToAll(HttpContext context) => context.GetEndpoint()?.Metadata.Contains(OpenToAll) ?? false;

    public void Map(IEndpointRouteBuilder app)
    {
        app.MapPost("/api/v1/ticks", ticks.Post);
        app.MapGet("/api/v1/symbols", reads.Symbols);
        app.MapGet("/api/v1/history", FromStore(history.Get));
        app.MapGet("/api/v1/models", FromStore(reads.Models));
        app.MapGet("/api/v1/alerts", FromStore(reads.Alerts));
        app.MapGet("/api/v1/forecasts", FromStore(reads.Forecasts));
        app.MapGet("/api/v1/incidents", FromStore(reads.Incidents));
        app.MapGet("/api/v1/events", hub.Stream);
        app.MapGet("/api/v1/status", status.Status);
        app.MapPrometheusScrapingEndpoint("/metrics");

        var open = app.MapGroup("").WithMetadata(OpenToAll);
        string[] methods = [HttpMethods.Get, HttpMethods.Head];
        open.MapMethods("/healthz", methods, context => Results.Text("ok\n").ExecuteAsync(context));
        open.MapMethods("/readyz", methods, status.Ready);
        open.MapGet("/openapi/v1.json", Describe);
        DashboardRoutes.Map(open);
    }

    private static async Task Describe(HttpContext context)
    {
        context.Response.ContentType = "application/json; charset=utf-8";
        await using var document = typeof(ApiRoutes).Assembly.GetManifestResourceStream("openapi.json")!;
        await document.CopyToAsync(context.Response.Body, context.RequestAborted);
    }

    // Events are stored a moment after they happen, a few at a time. A client that has heard of one must find it.
    private RequestDelegate FromStore(RequestDelegate route) => async context =>
    {
        await writer.CatchUp().WaitAsync(context.RequestAborted);
        await route(context);
    };
}
