using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Serilog.Extensions.Logging;
using Ssisde.App.Markets;
using Ssisde.App.Notifying;
using Ssisde.App.Serving.Api;
using Ssisde.App.Serving.Playback;
using Ssisde.App.Settings;
using Ssisde.Connectors.Hosting;
using Ssisde.Connectors.Hosting.Symbols;
using Ssisde.Connectors.Notify.Sending;
using Ssisde.Connectors.Store;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Markets;

namespace Ssisde.App.Serving;

/// <summary><c>ssisde serve</c>: the library's hosted engine, with notifications among its sinks and HTTP in front of it.</summary>
internal sealed class Service(IReadOnlyList<string> files, SettingValues settings) : IDisposable
{
    private readonly SerilogLoggerFactory _logs = new();

    /// <summary>Runs until <paramref name="stop"/>, or throws what stopped the service.</summary>
    public void Run(CancellationToken stop)
    {
        var log = _logs.CreateLogger("Ssisde.Service");
        var access = AccessPolicy.From(settings);
        var input = new ServedInput(files, settings, _logs);
        var hub = new EventHub();
        using var metrics = new ApiMetrics(hub);
        using var parts = Compose(input, hub, metrics);
        var engine = (BackgroundService)parts.Get<IHostedService>();
        var (status, board, folder) = (parts.Get<SsisdeStatus>(), parts.Get<SymbolBoard>(), parts.Get<DataFolder>());
        board.Changed += hub.PublishRows;

        var ticks = parts.Get<TickRoute>();
        var reads = new ReadRoutes(board, parts.Get<HistoryReader>());
        var history = new HistoryRoute(board, parts.Get<HistoryReader>());
        var routes = new ApiRoutes(ticks, reads, history, parts.Get<HistoryWriter>(), hub, new StatusRoutes(status, input.Mode));
        using var host = ApiHost.Start(access, input.IsPlayback, routes, parts.Get<SsisdeOptions>().MetricSymbols);
        engine.StartAsync(stop).GetAwaiter().GetResult();
        var running = engine.ExecuteTask!;
        var started = Task.WhenAll(status.Started.Task, input.Mode == ServiceMode.Standalone ? ticks.Opened : Task.CompletedTask);
        if (Task.WaitAny([running, started], CancellationToken.None) > 0)
        {
            log.LogInformation("Started, with the store in {Folder}", folder.Path);
            Console.WriteLine($"Ssisde is running at {host.Url} (Ctrl+C stops it)");
        }

        Task.WaitAny([running], CancellationToken.None);
        hub.Close();
        running.GetAwaiter().GetResult();
        log.LogInformation("Stopped{Saved:l}", folder.IsTemporary ? "" : ", with everything saved");
    }

    public void Dispose() => _logs.Dispose();

    private CrossSymbolOptions CrossSymbols()
    {
        var given = MarketSettings.Options(settings);
        return settings.Get(ServeSettings.Demo) ? given with { Derived = [.. given.Derived, .. DemoMarket.Derived] } : given;
    }

    private ServiceProvider Compose(ServedInput input, EventHub hub, ApiMetrics metrics)
    {
        var services = new ServiceCollection();
        services.AddSingleton<ILoggerFactory>(_logs);
        services.AddSingleton(parts => new TickRoute(
            InputSettings.Options(settings), parts.Get<SsisdeOptions>().MaxSymbols, input.Refusal, metrics, parts.Get<ServiceMetrics>()));
        var ssisde = services.AddSsisde(ServeSettings.Options(settings) with { CrossSymbols = CrossSymbols() }).StoreIn(input.Store);
        input.AddTo(ssisde);
        ssisde.WriteTo(hub, EventHub.Types);
        ssisde.WriteTo(parts => new AlertLog(parts.Get<SsisdeStatus>(), parts.ServiceLog()), EventTypes.Alert);
        if (NotifySettings.Options(settings) is { } notify)
        {
            var isDemo = settings.Get(ServeSettings.Demo);
            ssisde.WriteTo(parts => ServedAlerts.Notify(parts, notify, isDemo), Notifier.Types);
        }

        return services.BuildServiceProvider();
    }
}
