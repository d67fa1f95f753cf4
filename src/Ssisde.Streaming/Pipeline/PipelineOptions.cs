using System.Collections.Concurrent;
using NodaTime;
using Ssisde.Online.Models;
using Ssisde.Streaming.Alerts;
using Ssisde.Streaming.Calendar;
using Ssisde.Streaming.Cleaning;
using Ssisde.Streaming.Forecasting;

namespace Ssisde.Streaming.Pipeline;

/// <summary>The settings of a symbol's pipeline. The defaults suit feeds from one-minute bars to a thousand ticks a second.</summary>
public sealed record PipelineOptions : ICleaningOptions, IAlertingOptions
{
    // Thousands of symbols share a few sets of hours.
    private static readonly ConcurrentDictionary<(string?, string?, string?, string?, string?), TradingHours> KnownHours = new();

    /// <summary>How volatility, drift and the model are estimated.</summary>
    public EstimationOptions Estimation { get; init; } = new();

    /// <summary>How far ahead, and how often, the price is forecast.</summary>
    public ForecastOptions Forecast { get; init; } = new();

    /// <summary>What raises an alert.</summary>
    public AlertOptions Alerts { get; init; } = new();

    /// <summary>How long a tick waits for earlier ones that arrive after it, in the ticks' own time.</summary>
    public TimeSpan Reorder { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The shortest silence that counts as a closed market, or null to judge by the symbol's pace.</summary>
    public TimeSpan? Gap { get; init; }

    /// <summary>The market's time zone, such as <c>America/New_York</c> or <c>-05:00</c>, or null if it is not known.</summary>
    public string? Zone { get; init; }

    /// <summary>
    /// Trading hours, such as <c>Mon-Fri 09:30-16:00 America/New_York</c> or <c>09:30-11:30,13:00-15:00 Asia/Shanghai</c>. Ticks outside
    /// them are left out, but daily bars never are. They replace the hours of <see cref="Calendar"/>, whose holidays still hold.
    /// </summary>
    public string? Hours { get; init; }

    /// <summary>An exchange's hours and holidays, by its market identifier code such as <c>XNYS</c>; or <c>FX</c> or <c>24x7</c>.</summary>
    public string? Calendar { get; init; }

    /// <summary>More days on which the market is closed, such as <c>2027-01-01,2027-02-05..2027-02-12</c>.</summary>
    public string? Holidays { get; init; }

    /// <summary>More days on which it closes early, by its own clock, such as <c>2026-12-24 13:00,2026-12-31 12:30</c>.</summary>
    public string? EarlyCloses { get; init; }

    /// <summary>Trading hours in a year, for annualised volatility. If null, those of the market's hours, or else the feed's own.</summary>
    public double? YearHours { get; init; }

    /// <inheritdoc cref="ICleaningOptions.IsDifference"/>
    internal bool IsDifference { get; init; }

    /// <inheritdoc cref="IAlertingOptions.IsDerived"/>
    internal bool IsDerived { get; init; }

    bool ICleaningOptions.IsDifference => IsDifference;

    bool IAlertingOptions.IsDerived => IsDerived;

    bool ICleaningOptions.IsRobust => Estimation.Preset != Preset.Paper;

    TradingHours? ICleaningOptions.TradingHours() => TradingHours();

    TradingHours? IAlertingOptions.TradingHours() => TradingHours();

    DateTimeZone? IAlertingOptions.MarketZone() => MarketZone();

    /// <summary>Refuses settings that no pipeline could run with.</summary>
    internal void Validate()
    {
        if (Reorder < TimeSpan.Zero || Gap <= TimeSpan.Zero || YearHours is not (null or (> 0 and <= 8784)))
        {
            throw new ArgumentException("Reorder must be at least 0, Gap above 0, and YearHours above 0 and at most 8,784.");
        }

        try
        {
            _ = MarketZone();
            Estimation.Check();
            Forecast.Validate();
        }
        catch (Exception error) when (error is FormatException or Online.InputException)
        {
            throw new ArgumentException($"The options cannot be used: {error.Message}", error);
        }
    }

    /// <exception cref="FormatException">A text is malformed, or dates are given without hours.</exception>
    internal TradingHours? TradingHours() => (Hours ?? Calendar ?? Holidays ?? EarlyCloses) is null
        ? null
        : KnownHours.GetOrAdd((Hours, Calendar, Holidays, EarlyCloses, Zone), static (_, options) => options.ReadHours(), this);

    /// <summary>The zone of the trading hours, or else <see cref="Zone"/>.</summary>
    internal DateTimeZone? MarketZone() => TradingHours()?.Zone ?? (Zone is null ? null : Zones.Parse(Zone));

    private TradingHours ReadHours()
    {
        var exchange = Calendar is null ? null : ExchangeCalendar.Find(Calendar);
        var week = Hours is null ? exchange?.Week : WeeklyHours.Parse(Hours, exchange?.Week.Zone ?? Zones.Parse(Zone ?? "UTC"));
        return week is null
            ? throw new FormatException("holidays and early closes need a calendar or trading hours")
            : new TradingHours(week, exchange, new AddedDates(Holidays, EarlyCloses));
    }
}
