using NodaTime;
using Ssisde.Streaming.Calendar;

namespace Ssisde.Streaming.Alerts;

/// <summary>The part of a pipeline's options that alerts read.</summary>
internal interface IAlertingOptions
{
    AlertOptions Alerts { get; }

    /// <summary>True for a symbol that is worked out from others.</summary>
    bool IsDerived { get; }

    TradingHours? TradingHours();

    DateTimeZone? MarketZone();
}
