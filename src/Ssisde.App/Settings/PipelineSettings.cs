using System.Collections.Concurrent;
using NodaTime;
using Ssisde.Online;
using Ssisde.Streaming.Calendar;
using Ssisde.Streaming.Pipeline;

namespace Ssisde.App.Settings;

/// <summary>The settings of the pipelines, which the config file can override by symbol.</summary>
internal static class PipelineSettings
{
    private static readonly Setting<string> Hours = new(
        "hours",
        "HOURS",
        "Use only ticks within trading hours: '09:30-16:00' (Monday to Friday, in --zone), 'Mon-Sun 00:00-22:00 Asia/Tokyo' "
            + "or '09:30-11:30,13:00-15:00 Asia/Shanghai'.",
        Checked(text => WeeklyHours.Parse(text, DateTimeZone.Utc)))
    { PerSymbol = true };

    public static readonly Setting<string> Calendar = new(
        "calendar",
        "MIC",
        "An exchange's hours, holidays and zone: XNYS, XNAS, XCME, XLON, XETR, XTKS, XHKG, XSHG, XNSE, XASX, FX or 24x7.",
        text => ExchangeCalendar.Find(text).Name)
    { PerSymbol = true };

    private static readonly Setting<string> Holidays = new(
        "holidays",
        "DATES",
        "More days on which the market is closed: 2027-01-01,2027-02-05..2027-02-12.",
        Checked(text => new AddedDates(text)))
    { PerSymbol = true };

    private static readonly Setting<string> EarlyCloses = new(
        "early-closes",
        "TIMES",
        "More days on which the market closes early, by its own clock: '2026-12-24 13:00,2026-12-31 12:30'.",
        Checked(text => new AddedDates(null, text)))
    { PerSymbol = true };

    private static readonly Setting<TimeSpan> Reorder = new(
        "reorder",
        "TIME",
        "How long a tick waits for earlier ones that arrive after it; later ones are counted and dropped. Default: 1s.",
        Parse.Duration)
    { PerSymbol = true };

    private static readonly Setting<TimeSpan> Gap = new(
        "gap",
        "TIME",
        "The shortest silence that counts as a closed market. Default: judged by each symbol's pace, and at least 2m.",
        PositiveDuration)
    { PerSymbol = true };

    private static readonly Setting<double> YearHours = new(
        "year-hours",
        "N",
        "Trading hours in a year, for annualised volatility: 1638 for US stocks. Default: by --calendar or --hours, or else learned.",
        HoursInYear)
    { PerSymbol = true };

    /// <summary>The settings of cleaning and estimation, which is all that <c>fit</c> runs.</summary>
    public static IReadOnlyList<Setting> WithoutAlerts { get; } =
        [.. EstimationSettings.All, CommonSettings.Zone, Calendar, Hours, Holidays, EarlyCloses, Reorder, Gap, YearHours];

    public static IReadOnlyList<Setting> All { get; } = [.. WithoutAlerts, .. ForecastSettings.All, .. AlertSettings.All];

    /// <summary>The options for each symbol. Thread safe. Mistakes in any of them are refused here, before a tick is read.</summary>
    public static Func<string, PipelineOptions> Options(SettingValues settings)
    {
        bool IsGiven(Setting setting) => settings.Has(setting) || settings.Overrides.Any(entry => settings.With([entry]).Has(setting));
        if ((IsGiven(Holidays) || IsGiven(EarlyCloses)) && !IsGiven(Hours) && !IsGiven(Calendar))
        {
            throw new InputException("--holidays and --early-closes need --calendar or --hours.");
        }

        var common = Read(settings);
        if (settings.Overrides.Count == 0)
        {
            return _ => common;
        }

        foreach (var entry in settings.Overrides)
        {
            Read(settings.With([entry]));
        }

        // Symbols that match the same entries share their options.
        var known = new ConcurrentDictionary<string, PipelineOptions>();
        return symbol => known.GetOrAdd(
            string.Concat(settings.Overrides.Select(entry => entry.Matches(symbol) ? '1' : '0')),
            _ => Read(settings.With(settings.Overrides.Where(entry => entry.Matches(symbol)))));
    }

    /// <summary>The zone of the exchange that is named for all symbols, in which its files' clock times are usually written.</summary>
    public static DateTimeZone? CalendarZone(SettingValues settings) =>
        settings.Get(Calendar) is { } name && ExchangeCalendar.Find(name) is { IsLocal: true } exchange ? exchange.Week.Zone : null;

    private static PipelineOptions Read(SettingValues settings)
    {
        // Dates that are given for all symbols apply to those that have hours.
        var hasHours = settings.Has(Hours) || settings.Has(Calendar);
        var defaults = new PipelineOptions();
        return new PipelineOptions
        {
            Estimation = EstimationSettings.Options(settings),
            Forecast = ForecastSettings.Options(settings),
            Alerts = AlertSettings.Options(settings),
            Reorder = settings.Get(Reorder, defaults.Reorder),
            Gap = settings.Find(Gap),
            Zone = settings.Has(CommonSettings.Zone) ? settings.Get(CommonSettings.Zone)!.Id : null,
            Hours = settings.Get(Hours),
            Calendar = settings.Get(Calendar),
            Holidays = hasHours ? settings.Get(Holidays) : null,
            EarlyCloses = hasHours ? settings.Get(EarlyCloses) : null,
            YearHours = settings.Find(YearHours),
        };
    }

    private static Func<string, string> Checked(Func<string, object> read) => text =>
    {
        read(text);
        return text;
    };

    private static TimeSpan PositiveDuration(string text) =>
        Parse.Duration(text) is { Ticks: > 0 } time ? time : throw new FormatException("expected a time above 0");

    private static double HoursInYear(string text) =>
        Parse.Positive(text) is <= 8784 and var hours ? hours : throw new FormatException("expected at most 8784 hours");
}
