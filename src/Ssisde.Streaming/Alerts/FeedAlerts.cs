using Ssisde.Online.State;
using Ssisde.Streaming.Cleaning;
using Ssisde.Streaming.Events;
using Ssisde.Streaming.Ticks;
using static System.FormattableString;

namespace Ssisde.Streaming.Alerts;

/// <summary>Raises the alerts of the kind <c>feed</c>, which say why a symbol's ticks are being dropped and what to do.</summary>
internal sealed class FeedAlerts(string symbol, AlertLog log, bool isDerived) : IPersistent
{
    private EpisodeKey _episode;
    private AlertSeverity _severity;

    public bool IsOpen => _episode.IsOpen;

    public void Add(FeedReport report, double now)
    {
        if (report.State == FeedState.Sound)
        {
            Resolve(now, Invariant($"the feed is sound again, after {report.Dropped:N0} ticks were dropped."));
        }
        else if (!log.Raises(AlertKind.Feed) || !double.IsFinite(now))
        {
            return;
        }
        else if (isDerived && report is { State: FeedState.Dropping, Reason: SkipReason.BadPrint })
        {
            // Its legs are cleaned and watched by themselves. What their noise does to it is no fault of a feed, unless that lasts.
            return;
        }
        else if (report.State == FeedState.SetBack)
        {
            // Nothing more is lost to it, so it is over as soon as it is told, unless ticks were being dropped already.
            var wasOpen = IsOpen;
            var what = $"the feed's clock went back by {AlertText.Length(report.Seconds)}, and its ticks are now taken at their new times.";
            Fire(now, now, AlertSeverity.Info, what + " Check the sender's clock and time zone.");
            if (!wasOpen)
            {
                Resolve(now, "the feed carries on by its new clock.");
            }
        }
        else
        {
            // While ticks are dropped for their times, the clock stands where the fault began.
            var since = report.Reason is SkipReason.Late or SkipReason.SameTime or SkipReason.AbsurdTime ? now : now - report.Seconds;
            var isBlind = report.State == FeedState.Blind;
            var count = Invariant($"{report.Dropped:N0} of the last {report.Arrived:N0} ticks were dropped");
            var lasted = isBlind ? $", over {AlertText.Length(report.Seconds)}, so moves may be missed" : "";
            Fire(now, since, isBlind ? AlertSeverity.Warning : AlertSeverity.Info, $"{count}{lasted}. {Advice(report.Reason)}");
        }
    }

    public void Persist(StateArchive archive)
    {
        _episode = _episode.Persist(archive, "episode", "opened", "since");
        _severity = archive.Choice("severity", _severity);
    }

    private static string Advice(SkipReason reason) => reason switch
    {
        SkipReason.Late => "They are late: older than ticks already taken. Check the sender's clock, send each symbol's ticks in order and "
            + "once, or widen the reorder window.",
        SkipReason.AbsurdTime => "They are stamped far in the future. Check the sender's clock and the unit of its times.",
        SkipReason.SameTime => "They all have the same time. Check the sender's clock, and that the times are read with their time of day.",
        SkipReason.NoPrice => "Their price is a placeholder, such as 0 or -1, so the source probably has an outage. Check the source.",
        SkipReason.WrongUnit => "Their price is off by a power of ten. Check the source's unit; one that lasts 15 minutes is adopted.",
        SkipReason.BadPrint => "They are bad prints, far from the prices around them. Check that one symbol does not mix two instruments.",
        SkipReason.OutsideHours => "They lie outside the trading hours, while few come within them. Check the hours or calendar, and the "
            + "zone in which the times are read.",
        SkipReason.BadTime => "Their time cannot be read. Check the source's time format.",
        SkipReason.BadPrice => "Their price is no number. Check the source, and the column that is read as the price.",
        SkipReason.Malformed => "Their rows cannot be read. Check whether the source has changed its format.",
        _ => $"They have no usable bid and ask ({reason.Name()}). Check the source, or read a trade price.",
    };

    private void Fire(double now, double since, AlertSeverity severity, string text)
    {
        (_severity, _episode) = IsOpen ? (severity > _severity ? severity : _severity, _episode) : (severity, log.Open(now, since));
        log.Send(new AlertDraft(_episode, AlertKind.Feed, severity, $"{symbol}: {text}"), now);
    }

    private void Resolve(double now, string text)
    {
        if (IsOpen)
        {
            log.Send(new AlertDraft(_episode, AlertKind.Feed, _severity, $"{symbol}: {text}") { State = AlertState.Resolved }, now);
            _episode = default;
        }
    }
}
