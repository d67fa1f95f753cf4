using System.Runtime.InteropServices;
using Ssisde.Streaming.Events;

namespace Ssisde.Connectors.Store;

/// <summary>
/// Forecasts whose horizons overlap say nearly the same, so the first in each period of one horizon stands for them all in the
/// history. For one thread at a time.
/// </summary>
internal sealed class ForecastPeriods
{
    // This memory only spares the database a look-up, so it may be dropped once it is large.
    private const int MostPeriods = 500_000;

    private readonly Dictionary<(string Symbol, double Horizon), double> _latest = [];

    public static double Of(ForecastEvent forecast) => Math.Floor(forecast.Time.Seconds / forecast.Horizon);

    /// <summary>Notes a forecast, and tells whether it may be the first in its period.</summary>
    public bool IsNew(ForecastEvent forecast)
    {
        if (_latest.Count >= MostPeriods)
        {
            _latest.Clear();
        }

        ref var latest = ref CollectionsMarshal.GetValueRefOrAddDefault(_latest, (forecast.Symbol, forecast.Horizon), out var isKnown);
        (var before, latest) = (latest, Of(forecast));
        return !isKnown || before != latest;
    }
}
