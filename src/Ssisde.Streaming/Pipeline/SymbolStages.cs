using System.Reactive;
using System.Reactive.Linq;
using System.Reactive.Subjects;
using System.Runtime.CompilerServices;
using Ssisde.Online.Blocks;
using Ssisde.Online.Models;
using Ssisde.Online.State;
using Ssisde.Streaming.Alerts;
using Ssisde.Streaming.Calendar;
using Ssisde.Streaming.Cleaning;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Forecasting;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Streaming.Pipeline;

/// <summary>
/// One symbol's stages, and the one place that wires them together. Samples pass by plain calls, and Rx begins where a block
/// closes. Everything runs on the caller's thread, in the ticks' own time.
/// </summary>
internal sealed class SymbolStages : ISampleSink, IPersistent, IDisposable
{
    private readonly string _symbol;
    private readonly PipelineOptions _options;
    private readonly EventTypes _wanted;
    private readonly Action<PipelineEvent> _emit;
    private readonly Estimation _estimation;
    private readonly ForecastStage _forecasts;
    private readonly AlertStage _alerts;
    private readonly AnnualVolatility _annual = new();
    private readonly Subject<Block> _blocks = new();
    private readonly IDisposable _subscription;
    private long _blockCount;
    private long _modelCount;

    public SymbolStages(
        string symbol, PipelineOptions options, bool isModelTime, SkipCounts skipped, EventTypes wanted, Action<PipelineEvent> emit)
    {
        (_symbol, _options, IsModelTime, _wanted, _emit) = (symbol, options, isModelTime, wanted, emit);
        Cleaner = new TickCleaner(options, isModelTime, skipped, this);
        _estimation = new Estimation(options.Estimation, isModelTime);
        var emitForecast = wanted.HasFlag(EventTypes.Forecast) ? emit : null;
        _forecasts = new ForecastStage(symbol, options.Forecast, isModelTime, options.MarketZone(), () => Cleaner.IsPositive, emitForecast);
        var alerts = Observer.Create<AlertEvent>(wanted.HasFlag(EventTypes.Alert) ? emit : Ignore);
        _alerts = new AlertStage(symbol, options, Cleaner, alerts);
        _subscription = _blocks.Do(OnBlock).Where(_estimation.IsRefitDue).Select(_estimation.Refit).OfType<SdeModel>().Subscribe(OnModel);
    }

    public bool IsModelTime { get; }

    /// <summary>True if the estimators were saved under other settings, and so started afresh.</summary>
    public bool SettingsChanged { get; private set; }

    /// <summary>Where ticks go in.</summary>
    public TickCleaner Cleaner { get; }

    public void Add(in Sample sample)
    {
        if (_estimation.Add(sample))
        {
            PublishBlock();
        }

        _forecasts.OnSample(sample);
        _alerts.OnSample(sample);
    }

    public void Finish()
    {
        if (_estimation.Finish())
        {
            PublishBlock();
        }
    }

    /// <summary>Fills in a status with the latest estimates.</summary>
    public SymbolStatus Describe(SymbolStatus counts) => counts with
    {
        Blocks = _blockCount,
        Alerts = _alerts.Episodes,
        LastTime = double.IsFinite(Cleaner.Clock) ? Timestamp.FromSeconds(Cleaner.Clock, IsModelTime) : null,
        Price = double.IsFinite(Cleaner.Price) ? Cleaner.Price : null,
        Pace = Cleaner.Pace,
        Block = _estimation.LatestBlock is { } block ? ToEvent(block) : null,
        Model = _estimation.LatestModel is { } model ? ToEvent(model) : null,
        Forecasts = _forecasts.Status,
        Regime = _alerts.Regime,
        Severity = _alerts.Severity,
        Episode = _alerts.OpenEpisode,
        HasFeedAlert = _alerts.HasFeedAlert,
        SecondsPerYear = Cleaner.Year.SecondsPerYear,
        AnnualVolatility = Cleaner.IsPositive ? _annual.Over(Cleaner.GapVariance, Cleaner.Year.ObservedSecondsPerYear) : null,
    };

    /// <summary>The estimators load only under the settings that shaped them. The other stages load under any.</summary>
    public void Persist(StateArchive archive)
    {
        archive.Value("blocks", ref _blockCount);
        archive.Value("models", ref _modelCount);
        archive.Stage("annual", _annual);
        archive.Stage("cleaner", Cleaner);
        archive.Stage("alerts", _alerts);
        archive.Stage("forecasts", _forecasts);
        var settings = _options.Estimation.Fingerprint;
        if (archive.Text("settings", settings) == settings)
        {
            archive.Stage("estimation", _estimation);
        }
        else
        {
            SettingsChanged = true;
        }
    }

    public void Dispose() => _subscription.Dispose();

    private static void Ignore(PipelineEvent item)
    {
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void PublishBlock() => _blocks.OnNext(_estimation.LatestBlock!.Value);

    private void OnBlock(Block block)
    {
        _blockCount++;
        _annual.Add(block);
        _forecasts.OnBlock(block);
        if (_wanted.HasFlag(EventTypes.Block))
        {
            _emit(ToEvent(block));
        }
    }

    private void OnModel(SdeModel model)
    {
        _modelCount++;
        if (_wanted.HasFlag(EventTypes.Model))
        {
            _emit(ToEvent(model));
        }

        _forecasts.OnModel(model);
        _alerts.OnModel(model);
    }

    // A percentage has no meaning in model time, or for a price that can be zero or negative.
    private BlockEvent ToEvent(in Block block)
    {
        var annual = block.Sigma * Math.Sqrt(Cleaner.Year.SecondsPerYear) / (block.X + block.Dx);
        return new(_symbol, block, _blockCount, IsModelTime, Cleaner.IsPositive && double.IsFinite(annual) ? annual : null);
    }

    private ModelEvent ToEvent(SdeModel model) => new(_symbol, model.In(Cleaner.Units), _modelCount, IsModelTime);
}
