using System.Globalization;
using Ssisde.Online.Detection;
using Ssisde.Online.Models;
using Ssisde.Streaming.Calendar;
using Ssisde.Streaming.Events;
using static System.FormattableString;

namespace Ssisde.Streaming.Alerts;

/// <summary>Puts one symbol's alerts into words. Each message stands alone, since it may be all that a person sees.</summary>
internal sealed class AlertText(string symbol, bool isModelTime, TradingYear year)
{
    /// <summary>A length of clock time.</summary>
    public static string Length(double seconds) => seconds switch
    {
        < 119.5 => Invariant($"{Math.Max(seconds, 1):0} s"),
        < 7170 => Invariant($"{seconds / 60:0} min"),
        < 172_800 => Invariant($"{seconds / 3600:0.#} h"),
        _ => Invariant($"{seconds / 86_400:0.#} days"),
    };

    /// <summary>A time of day, with its date if it is not that of <paramref name="now"/>.</summary>
    public static string Clock(double time, double now)
    {
        var format = Math.Floor(time / 86_400) == Math.Floor(now / 86_400) ? "HH:mm:ss 'UTC'" : "yyyy-MM-dd HH:mm:ss 'UTC'";
        return DateTime.UnixEpoch.AddSeconds(Math.Floor(time)).ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>A change. <paramref name="price"/> is the latest, or NaN where a percentage of it has no meaning.</summary>
    public string Firing(in Change change, MoveSize move, double time, double price, double split, bool isBeyondUsual)
    {
        var (since, span) = (When(change.Since, time), Span(time - change.Since));
        var when = $"{(change.Cause is ChangeCause.Gap or ChangeCause.Split ? "across" : "in")} the {span} since {since}";
        var evidence = change.Cause switch
        {
            ChangeCause.Split => $". {Split(split)} Baselines carry on at the new price.",
            ChangeCause.Peg => ". It had never moved before, so this looks like a broken peg.",
            ChangeCause.Gap => $" ({Number(change.Score, 2)} times its usual move across such a gap).",
            ChangeCause.DayMove => $" ({Number(change.Score, 2)} deviations of an ordinary day, night included).",
            _ => $" ({Number(change.Score, 2)} standard errors).",
        };
        var size = change.Kind == ChangeKind.VolatilityUp ? $" The price ranged over {Size(move)}."
            : double.IsFinite(move.UsualDays) ? $" That is {Days(move)}."
            : "";
        var usually = isBeyondUsual ? " It is well beyond what this time of day usually brings." : "";
        return $"{symbol}: {What(change, move, price)} {when}{evidence}{size}{usually}";
    }

    /// <summary>The end of an episode, with the baseline σ at its start, which is 0 if there was none, and now.</summary>
    public string Resolved(
        AlertKind kind, double since, double time, (double Before, double After) sigma, MoveSize largest, double price) =>
        $"{Episode(kind, since, time)} is over after {Span(time - since)}."
        + (largest.Distance > 0 ? $" Its largest move was {Size(largest)}." : "")
        + (sigma.Before > 0 ? $" Baseline volatility went {Volatility(sigma.Before, sigma.After, price)}." : "");

    public string StillOpen(AlertKind kind, double since, double time) => $"{Episode(kind, since, time)} is still open.";

    public string NewForm(string before, string after, double since, double time, long refits) =>
        $"{symbol}: the model changed from \"{before}\" to \"{after}\", "
        + Invariant($"and has kept that form for {refits} refits since {When(since, time)}.");

    public string SettledForm(string form) => $"{symbol}: \"{form}\" is now the model's usual form.";

    private static string Number(double value, int digits) => EquationText.Number(value, digits);

    private static string Percent(double share, int digits) => Number(100 * share, digits) + "%";

    private static string Signed(double value, int digits) => (value > 0 ? "+" : "") + Number(value, digits);

    // Enough digits to show the move to three.
    private static string Price(double price, double move) =>
        Number(price, (int)Math.Clamp(Math.Log10(Math.Abs(price / move)) + 3.5, 3, 15));

    private static string Move(double move, MoveSize size) =>
        double.IsFinite(size.Share) ? $"{Signed(move, 3)} ({Signed(100 * size.Share, 2)}%)" : Signed(move, 3);

    private static string Days(MoveSize move) =>
        Number(move.UsualDays, 2) is not "1" and var days ? $"{days} times a usual day's move" : "about a usual day's move";

    private static string Size(MoveSize move) => (double.IsFinite(move.Share) ? Percent(Math.Abs(move.Share), 2) : Number(move.Distance, 3))
        + (double.IsFinite(move.UsualDays) ? $", or {Days(move)}" : "");

    private static string Split(double factor) => factor switch
    {
        < 0.015 or > 75 => $"That looks like a change of unit, or a split, by a factor of {Number(Math.Max(factor, 1 / factor), 9)}.",
        > 0.6 and < 1 => "That looks like a 3-for-2 split, though a crash can look the same.",
        0.5 => "That looks like a 2-for-1 split, though a crash can look the same.",
        < 1 => $"That looks like a {Number(1 / factor, 3)}-for-1 split.",
        _ => $"That looks like a 1-for-{Number(factor, 3)} reverse split.",
    };

    private string What(in Change change, MoveSize size, double price)
    {
        var (before, after, move) = (change.Before, change.After, change.Move);
        var trend = change.Kind == ChangeKind.DriftUp ? "up" : "down";
        return change.Kind switch
        {
            ChangeKind.VolatilityUp => $"volatility rose {Number(after / before, 2)}-fold, {Volatility(before, after, price)},",
            ChangeKind.VolatilityDown => $"volatility fell by {Percent(1 - (after / before), 2)}, {Volatility(before, after, price)},",
            _ when change.Cause == ChangeCause.DayMove => $"the price has moved {Move(move, size)} on the day,",
            ChangeKind.Jump => $"the price jumped {Move(move, size)}, from {Price(before, move)} to {Price(after, move)},",
            _ => $"the price is trending {trend}, from {Drift(before)} to {Drift(after)}: {Move(move, size)}",
        };
    }

    private string Episode(AlertKind kind, double since, double time)
    {
        var what = kind switch
        {
            AlertKind.VolatilityUp => "rise in volatility",
            AlertKind.VolatilityDown => "fall in volatility",
            AlertKind.Jump => "jump",
            _ => "trend",
        };
        return $"{symbol}: the episode that began with the {what} at {When(since, time)}";
    }

    private string Drift(double drift) => drift == 0 ? "no drift"
        : isModelTime ? $"{Signed(drift, 3)} a unit of time"
        : year.IsDaily ? $"{Signed(drift * year.SecondsPerDay, 3)} a day"
        : $"{Signed(drift * 60, 3)} a minute";

    private string Volatility(double before, double after, double price)
    {
        var annual = Math.Sqrt(year.SecondsPerYear) / price;
        return annual > 0
            ? $"from {Percent(before * annual, 3)} to {Percent(after * annual, 3)} annualised"
            : $"from {Number(before, 3)} to {Number(after, 3)}{(isModelTime ? "" : " per √s")}";
    }

    private string When(double time, double now) => isModelTime ? "t = " + Number(time, 6)
        : year.IsDaily && now % 86_400 == 0 ? Invariant($"{DateTime.UnixEpoch.AddSeconds(time):yyyy-MM-dd}")
        : Clock(time, now);

    private string Span(double length) => isModelTime ? Number(length, 3) + " units of time" : Length(length);
}
