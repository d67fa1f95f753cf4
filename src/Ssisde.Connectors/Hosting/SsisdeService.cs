using System.Runtime.ExceptionServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Ssisde.Connectors.Hosting.Symbols;
using Ssisde.Connectors.Store;
using Ssisde.Streaming.Alerts;
using Ssisde.Streaming.Engine;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Markets;

namespace Ssisde.Connectors.Hosting;

/// <summary>
/// Runs a feed, the engine and the sinks. It opens them all when it is made, so that a mistake shows before anything starts. If any
/// part fails for good, all stop and the service's task fails with the cause.
/// </summary>
internal sealed class SsisdeService : BackgroundService
{
    private readonly IServiceProvider _parts;
    private readonly SsisdeStatus _status;
    private readonly ITickFeed _feed;
    private readonly HistoryWriter? _history;
    private readonly List<(IEventSink Sink, EventTypes Types)> _sinks = [];
    private readonly IncidentTracker? _incidents;

    public SsisdeService(IServiceProvider parts)
    {
        (_parts, _status) = (parts, parts.Get<SsisdeStatus>());
        _status.Feed = _feed = parts.Get<ITickFeed>();
        _history = parts.GetService<StoreOptions>() is null ? null : parts.Get<HistoryWriter>();

        // An event is queued for the store before anyone hears of it, and the wait for the disk comes after everyone has.
        Add(_history, HistoryWriter.Types);
        Add(_feed.Sink, _feed.Wanted);
        Add(parts.Get<SymbolBoard>(), EventTypes.Block | EventTypes.Alert);
        foreach (var subscription in parts.GetServices<SinkSubscription>())
        {
            Add(subscription.Find(parts), subscription.Events);
        }

        _incidents = Wanted.HasFlag(EventTypes.Incident) ? parts.Get<IncidentTracker>() : null;

        // The metrics count what there is, and ask for no new type.
        Add(parts.Get<ServiceMetrics>(), ServiceMetrics.Types | (Wanted & EventTypes.Incident));
        Add(_history?.Brake, HistoryWriter.Types);
        parts.Get<ServiceMetrics>().Watch(_status, _history);
    }

    private EventTypes Wanted => _sinks.Aggregate(EventTypes.None, (all, one) => all | one.Types);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Threads.Run(() => Run(stoppingToken));

    private void Add(IEventSink? sink, EventTypes types)
    {
        if (sink is not null)
        {
            _sinks.Add((sink, types));
        }
    }

    private void Run(CancellationToken stop)
    {
        var (options, metrics) = (_parts.Get<SsisdeOptions>(), _parts.Get<ServiceMetrics>());
        var history = _history is null ? null : _parts.Get<HistoryReader>();
        var sinks = new EventRouter(_sinks, _incidents);
        using var engine = new TickEngine(options.For, sinks, Wanted, options.Threads, _parts.Get<Derivations>());
        var (board, clock, log) = (_parts.Get<SymbolBoard>(), _parts.Clock(), _parts.ServiceLog());
        var stale = _feed.HasTicks ? new StaleWatch(options.For) : null;
        var updater = new BoardUpdater(board, engine, stale, sinks, history, metrics, clock, log) { IsShared = _feed.IsShared };
        metrics.Watch(engine);

        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var marking = ending.Token.Register(() => _status.IsStopping = true);
        var feeding = Threads.Run(() => _feed.Run(engine, sinks, updater, ending.Token));
        var updating = Threads.Run(() =>
        {
            _feed.Recovered.Wait(ending.Token);
            updater.Run(_status.Started, ending.Token);
        });

        var sinkFailures = _sinks.Select(one => one.Sink).OfType<IFallible>().Select(sink => sink.Failure);
        Task[] watched = [engine.Failure, .. sinkFailures, feeding, updating];
        var first = watched[Task.WaitAny(watched, CancellationToken.None)];
        var unasked = stop.IsCancellationRequested ? null : first.Exception?.InnerException;
        var failure = first is Task<Exception> failed ? failed.Result : unasked;
        ending.Cancel();
        Task.WaitAny([Task.WhenAll(feeding, updating)], CancellationToken.None);
        _status.Ended.TrySetCanceled(ending.Token);
        if ((feeding.Exception?.InnerException ?? failure) is { } cause)
        {
            ExceptionDispatchInfo.Throw(cause);
        }

        sinks.Flush();
    }
}
