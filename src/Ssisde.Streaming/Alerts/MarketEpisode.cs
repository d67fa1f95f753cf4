using Ssisde.Online.Detection;
using Ssisde.Online.State;
using Ssisde.Streaming.Events;

namespace Ssisde.Streaming.Alerts;

/// <summary>An open market event, and the rules by which it fires again.</summary>
internal struct MarketEpisode : IPersistent
{
    // With no history, a change is critical at this size, or at this many times the largest that the episode had shown a moment before.
    private const double CriticalSize = 3;
    private const double Escalation = 1.75;

    // A critical episode pages again at this many times its peak; twice that while the move that made it so is still unfolding.
    private const double Renewal = 2.25;

    // A move that is large by itself pages even in an episode that has, but only about once a quarter of an hour.
    private const double RepeatSeconds = 840;

    // In moments. A peak fades, or the first shock of a long episode would hide every later one.
    private const double PeakMemory = 30;

    public EpisodeKey Key;

    /// <summary>The last time at which a change was seen, however faint.</summary>
    public double Active;

    /// <summary>The baseline σ when it opened.</summary>
    public double Sigma;

    /// <summary>The kind that opened it.</summary>
    public AlertKind Kind;

    /// <summary>The kind that describes it best: the first that is not a jump, if there is one.</summary>
    public AlertKind Regime;

    /// <summary>The highest so far.</summary>
    public AlertSeverity Severity;

    private int _kinds;
    private double _paged;
    private double _pagedDays;
    private double _pagedJump;
    private MoveSize _largest;

    // The largest amplitudes: of the moment that began at _moment, of the one before it, and of all earlier ones and all pages.
    private double _moment;
    private double _current;
    private double _previous;
    private double _settled;

    public readonly bool IsOpen => Key.IsOpen;

    /// <summary>The largest move so far.</summary>
    public readonly MoveSize Largest => _largest.Distance > 0 ? _largest : MoveSize.None;

    /// <summary>True for a fast move that goes further than every jump that has paged, once one has and the episode is critical.</summary>
    public readonly bool IsOutdoneBy(in Change change) =>
        change.Cause == ChangeCause.LargeMove && Severity == AlertSeverity.Critical && _pagedJump > 0 && change.Distance > _pagedJump;

    /// <summary>Takes a change seen at <see cref="Active"/>. Returns the severity to announce it with, or null if it is no news.</summary>
    /// <param name="change">The change, whose size is 1 or more.</param>
    /// <param name="kind">What it looks like.</param>
    /// <param name="move">How far the price went.</param>
    /// <param name="worth">The severity that the move deserves in its market, or null if there is no history to tell by.</param>
    /// <param name="moment">The time that one move takes to unfold.</param>
    public AlertSeverity? Admit(in Change change, AlertKind kind, MoveSize move, AlertSeverity? worth, double moment)
    {
        FadePeak(moment);
        _largest = move.Distance > _largest.Distance ? move : _largest;

        // The baseline climbs during an episode, so its moves are compared in the price's own units.
        var amplitude = change.Size * change.Sigma;
        _current = Math.Max(_current, amplitude);
        var page = kind == AlertKind.VolatilityDown ? null
            : worth is { } deserved ? PageByMarket(change, move, deserved, moment)
            : PageByBaseline(change, amplitude, moment);
        if (page is { } severity)
        {
            (Severity, _settled, _paged) = (severity > Severity ? severity : Severity, Math.Max(_settled, amplitude), Active);
            _pagedDays = double.IsNaN(move.UsualDays) ? _pagedDays : Math.Max(_pagedDays, move.UsualDays);
            _pagedJump = kind == AlertKind.Jump ? Math.Max(_pagedJump, move.Distance) : _pagedJump;
        }
        else if ((_kinds & (1 << (int)kind)) != 0 || (kind == AlertKind.Jump && _kinds != 0))
        {
            return null;
        }

        // Another side of the same event is told, but does not page. A jump no larger than the event is not even that.
        (Regime, _kinds) = (_kinds == 0 || Regime == AlertKind.Jump ? kind : Regime, _kinds | (1 << (int)kind));
        return page ?? AlertSeverity.Info;
    }

    /// <summary>Brings its times back to one that is earlier, for a clock that was set back.</summary>
    public void SetBack(double time) =>
        (Active, _paged, _moment) = (Math.Min(Active, time), Math.Min(_paged, time), Math.Min(_moment, time));

    public void Persist(StateArchive archive)
    {
        Key = Key.Persist(archive, "number", "opened", "since");
        archive.Value("active", ref Active);
        archive.Value("sigma", ref Sigma);
        Kind = archive.Choice("kind", Kind);
        Regime = archive.Choice("regime", Regime);
        Severity = archive.Choice("severity", Severity);
        archive.Value("kinds", ref _kinds);
        archive.Value("paged", ref _paged);
        archive.Value("moment", ref _moment);
        archive.Value("current", ref _current);
        archive.Value("previous", ref _previous);
        archive.Value("settled", ref _settled);
        archive.Value("pagedDays", ref _pagedDays);
        archive.Value("pagedJump", ref _pagedJump);
        _largest = archive.Record("largest", _largest);
    }

    private void FadePeak(double moment)
    {
        if (Active - _moment >= moment || _kinds == 0)
        {
            var moments = _kinds == 0 ? 0 : (Active - _moment) / moment;
            var peak = Math.Max(_settled, Math.Max(_previous, moments >= 2 ? _current : 0));
            (_settled, _previous, _current, _moment) = (peak / (1 + (moments / PeakMemory)), moments >= 2 ? 0 : _current, 0, Active);
        }
    }

    private readonly AlertSeverity? PageByBaseline(in Change change, double amplitude, double moment)
    {
        var isCritical = Severity == AlertSeverity.Critical;
        var factor = !isCritical ? Escalation : Active - _paged < 2 * moment ? 2 * Renewal : Renewal;
        var isLarger = _kinds != 0 && amplitude >= Math.Max(_settled, change.Sigma) * factor;
        return isLarger || (change.Size >= CriticalSize && !isCritical) ? AlertSeverity.Critical
            : Severity == AlertSeverity.Info ? AlertSeverity.Warning
            : null;
    }

    private readonly AlertSeverity? PageByMarket(in Change change, MoveSize move, AlertSeverity worth, double moment)
    {
        var sincePage = Active - _paged;
        var isOwnMove = change.Cause == ChangeCause.DayMove || (change.Cause != ChangeCause.Baseline && change.Since >= _paged);
        var isNewMove = isOwnMove && sincePage >= RepeatSeconds;
        var isLarger = worth == AlertSeverity.Critical && move.UsualDays >= _pagedDays * (sincePage < 2 * moment ? 2 * Renewal : Renewal);
        return worth > Severity || (worth != AlertSeverity.Info && (isNewMove || isLarger)) ? worth : null;
    }
}
