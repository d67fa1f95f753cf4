using System.Runtime.CompilerServices;
using Ssisde.Online.Blocks;
using Ssisde.Online.Detection;
using Ssisde.Online.Models;
using Ssisde.Online.State;
using Ssisde.Streaming.Calendar;
using Ssisde.Streaming.Cleaning;
using Ssisde.Streaming.Events;

namespace Ssisde.Streaming.Alerts;

/// <summary>
/// Watches one symbol for changes of regime, and joins them into episodes. An alert's time is the cleaner's clock: that of the tick
/// which decided it. Its state loads under any options. One thread at a time.
/// </summary>
internal sealed class AlertStage : IPersistent
{
    // An episode ends after this long without even a faint change: so many seconds, and at least so many cells.
    private const double QuietSeconds = 600;
    private const double QuietCells = 20;
    private const double QuietModelCells = 300;

    // One move unfolds in this share of that time: a minute on a busy feed.
    private const double MomentShare = 0.1;

    // Where the time of day usually brings a change, it takes this many times that size to raise an alert.
    private const double Unusual = 1.75;

    // The price takes about a quarter of an hour to settle after a night.
    private const double OpeningSeconds = 900;

    private readonly TickCleaner _cleaner;
    private readonly Thresholds _thresholds;
    private readonly ChangeDetector _detector;
    private readonly DailyPattern? _pattern;
    private readonly ModelChangeDetector _forms = new();
    private readonly AlertText _text;
    private readonly AlertLog _log;
    private readonly FeedAlerts _feed;
    private MarketEpisode _market;
    private EpisodeKey _form;
    private double _lastFall = double.NegativeInfinity;
    private long _day;

    public AlertStage(string symbol, IAlertingOptions options, TickCleaner cleaner, IObserver<AlertEvent> output)
    {
        (_cleaner, _thresholds) = (cleaner, options.Alerts.Thresholds());
        _detector = new ChangeDetector(_thresholds, cleaner.IsModelTime);
        _pattern = cleaner.IsModelTime ? null : new DailyPattern(options.MarketZone());
        _text = new AlertText(symbol, cleaner.IsModelTime, cleaner.Year);
        _log = new AlertLog(symbol, options.Alerts, cleaner.IsModelTime, output);
        _feed = new FeedAlerts(symbol, _log, options.IsDerived);
        cleaner.Drops.Changed = report => _feed.Add(report, cleaner.Clock);
    }

    public string Regime => _market.IsOpen ? EventJson.Name(_market.Regime)
        : _form.IsOpen ? EventJson.Name(AlertKind.ModelChange)
        : _detector.IsReady ? "calm"
        : "warming-up";

    public AlertSeverity? Severity => _market.IsOpen ? _market.Severity : _form.IsOpen ? AlertSeverity.Info : null;

    public bool HasFeedAlert => _feed.IsOpen;

    public long Episodes => _log.Episodes;

    /// <summary>The open market episode as one firing event at its highest severity, or null. It is no event of the pipeline's.</summary>
    public AlertEvent? OpenEpisode =>
        _market.IsOpen ? _log.Create(Draft(_text.StillOpen(_market.Kind, _market.Key.Since, Now)), Now) : null;

    private double Now => _cleaner.Clock;

    private double Quiet => _cleaner.IsModelTime ? QuietModelCells * _detector.Unit : Math.Max(QuietSeconds, QuietCells * _detector.Unit);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void OnSample(in Sample sample)
    {
        if (sample.AfterGap ? OnGap(sample) : _detector.Add(sample))
        {
            OnCell(sample);
        }
    }

    /// <summary>A new form is an episode of its own that pages no one, and is the baseline from the next refit.</summary>
    public void OnModel(SdeModel model)
    {
        if (_form.IsOpen)
        {
            var settled = new AlertDraft(_form, AlertKind.ModelChange, AlertSeverity.Info, _text.SettledForm(_forms.Form));
            _log.Send(settled with { State = AlertState.Resolved }, Now);
            _form = default;
        }

        if (_forms.Add(model) is { } before && _log.Raises(AlertKind.ModelChange))
        {
            _form = _log.Open(Now, _forms.Since);
            var message = _text.NewForm(before, _forms.Form, _forms.Since, Now, _forms.Refits);
            _log.Send(new AlertDraft(_form, AlertKind.ModelChange, AlertSeverity.Info, message), Now);
        }
    }

    public void Persist(StateArchive archive)
    {
        archive.Stage("detector", _detector);
        archive.Stage("forms", _forms);
        archive.Stage("market", ref _market);
        archive.Stage("feed", _feed);
        _form = _form.Persist(archive, "formEpisode", "formOpened", "formSince");
        _log.Persist(archive);
        archive.Value("lastFall", ref _lastFall);
        archive.Value("day", ref _day);
        if (_pattern is not null)
        {
            archive.Stage("pattern", _pattern);
        }
    }

    private static AlertKind KindOf(ChangeKind kind) => kind switch
    {
        ChangeKind.VolatilityUp => AlertKind.VolatilityUp,
        ChangeKind.VolatilityDown => AlertKind.VolatilityDown,
        ChangeKind.DriftUp => AlertKind.DriftUp,
        ChangeKind.DriftDown => AlertKind.DriftDown,
        _ => AlertKind.Jump,
    };

    private AlertDraft Draft(string message) => new(_market.Key, _market.Kind, _market.Severity, message) { Move = _market.Largest };

    // The price that percentages are of, or NaN where they have no meaning.
    private double PercentBase(in Sample sample) => _cleaner.IsPositive ? sample.Price : double.NaN;

    // The clock may have been set back.
    private bool OnGap(in Sample sample)
    {
        _market.SetBack(sample.Time);
        _pattern?.SetBack(sample.Time);
        _lastFall = Math.Min(_lastFall, sample.Time);
        return _detector.Add(sample, _cleaner.Split);
    }

    private void OnCell(in Sample sample)
    {
        // Daily bars have no time of day.
        if (_detector.IsReady && _detector.Unit < TradingYear.DailyPace)
        {
            _pattern?.Advance(sample.Time);
        }

        if (_market.IsOpen && sample.Time - _market.Active > Quiet)
        {
            if (_market.Severity != AlertSeverity.Info)
            {
                _detector.ForgetRises(_market.Active);
            }

            Resolve(sample);
        }

        if (!_detector.Found.IsEmpty)
        {
            ConsiderAll(_detector.Found.All, sample);
        }

        _detector.IsPositive = _cleaner.IsPositive;
        if (_cleaner.Year.Days != _day && !_cleaner.IsModelTime)
        {
            _day = _cleaner.Year.Days;
            _detector.Day.Close(_day > 0 ? _cleaner.Year.SecondsPerDay : 0);
        }
    }

    // Several tests may see one move. What is critical goes first, so that the move does not page as a warning too.
    private void ConsiderAll(ReadOnlySpan<Change> changes, in Sample sample)
    {
        Span<Finding> findings = stackalloc Finding[changes.Length];
        for (var i = 0; i < changes.Length; i++)
        {
            findings[i] = Weigh(changes[i], sample);
        }

        foreach (var isCritical in (ReadOnlySpan<bool>)[true, false])
        {
            foreach (ref readonly var finding in findings)
            {
                if (isCritical == (finding.Worth == AlertSeverity.Critical))
                {
                    Consider(finding, sample);
                }
            }
        }
    }

    private Finding Weigh(Change change, in Sample sample)
    {
        // Gaps have a history of their own, and neither a split nor a peg's break is ever usual.
        var usual = change.Cause switch
        {
            ChangeCause.Baseline =>
                _pattern?.Observe(change.Size, change.Kind == ChangeKind.VolatilityDown ? PatternKind.Fall : PatternKind.Rise),
            ChangeCause.LargeMove => _pattern?.Observe(change.Size, PatternKind.LargeMove),
            _ => null,
        };
        var bar = Math.Max(Unusual * (usual ?? 0), 1);
        change = change with { Size = change.Size / bar };

        // A crisis raises the usual day as it goes on, but whoever was paged for one fall expects a page for a worse one.
        change = change.Size is >= Change.Faint and < 1 && _market.IsOutdoneBy(change) ? change with { Size = 1 } : change;

        // Where the time of day has been allowed for, the open is not allowed for again.
        var isOpening = sample.Time - _detector.OpenedAt < OpeningSeconds && !_cleaner.Year.IsDaily && bar == 1;

        // A crash is no less rare for following others, so a close that pages is also measured by the days of the long run.
        var turmoil = change.Cause == ChangeCause.LargeMove && _cleaner.Year.IsDaily ? _detector.Day.Turmoil : 1;
        var move = Measure(change, sample);
        var judged = move with { UsualDays = move.UsualDays * turmoil };
        var worth = judged.Severity(change, (sample.Time - change.Since) / _detector.Day.Length, _thresholds.Scale, isOpening);
        return new Finding(change, move, worth, bar > 1);
    }

    private void Consider(in Finding finding, in Sample sample)
    {
        var (change, kind) = (finding.Change, KindOf(finding.Change.Kind));

        // A fall is not told during a rise, nor a second time.
        var isFall = change.Kind == ChangeKind.VolatilityDown;
        var isAlike = _market.IsOpen && isFall == (_market.Kind == AlertKind.VolatilityDown);
        var isToldFall = isFall && !isAlike && (_market.IsOpen || change.Since <= _lastFall);
        if (!_log.Raises(kind) || change.Size < (isAlike ? Change.Faint : 1) || isToldFall)
        {
            return;
        }

        if (!isAlike)
        {
            // A lull that is still open ends here, so that what breaks it is a page of its own.
            if (_market.IsOpen)
            {
                Resolve(sample);
            }

            _market = new MarketEpisode { Key = _log.Open(Now, change.Since), Kind = kind, Sigma = _detector.Sigma };
        }

        _market.Active = sample.Time;
        _lastFall = isFall ? sample.Time : _lastFall;
        if (change.Size >= 1 && _market.Admit(change, kind, finding.Move, finding.Worth, MomentShare * Quiet) is { } severity)
        {
            var message = _text.Firing(change, finding.Move, sample.Time, PercentBase(sample), _cleaner.Split, finding.IsBeyondUsual);
            var draft = new AlertDraft(_market.Key with { Since = change.Since }, kind, severity, message);
            _log.Send(draft with { Values = (change.Before, change.After), Move = finding.Move }, Now);
        }
    }

    private MoveSize Measure(in Change change, in Sample sample)
    {
        if (change.Kind == ChangeKind.VolatilityDown)
        {
            return MoveSize.None;
        }

        var start = PercentBase(sample) - change.Move;
        var share = start > 0 ? Math.CopySign(change.Distance, change.Move) / start : double.NaN;
        return new MoveSize(change.Distance, share, (change.Cause == ChangeCause.Split ? null : _detector.UsualDays(change)) ?? double.NaN);
    }

    private void Resolve(in Sample sample)
    {
        var sigmas = (Before: _market.Sigma, After: _detector.Sigma);
        var message = _text.Resolved(_market.Kind, _market.Key.Since, sample.Time, sigmas, _market.Largest, PercentBase(sample));
        var isOfVolatility = _market.Kind is AlertKind.VolatilityUp or AlertKind.VolatilityDown;
        var draft = Draft(message) with { State = AlertState.Resolved, Values = isOfVolatility ? sigmas : null };
        _market = default;
        _log.Send(draft, Now);
    }

    /// <summary>A change sized for its time of day, with the severity that it deserves in its market if that is known.</summary>
    private readonly record struct Finding(Change Change, MoveSize Move, AlertSeverity? Worth, bool IsBeyondUsual);
}
