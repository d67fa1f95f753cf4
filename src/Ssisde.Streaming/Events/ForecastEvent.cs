using System.Text.Json;
using Ssisde.Online.Forecasting;
using Ssisde.Streaming.Ticks;
using static System.FormattableString;

namespace Ssisde.Streaming.Events;

/// <summary>Where the price is expected after one horizon, from the ticks up to <see cref="Time"/> alone.</summary>
public sealed class ForecastEvent : PipelineEvent
{
    private readonly Forecast _forecast;
    private readonly bool _isModelTime;

    internal ForecastEvent(string symbol, in Forecast forecast, bool isModelTime)
        : base(symbol) => (_forecast, _isModelTime) = (forecast, isModelTime);

    /// <summary>The time of the last tick used.</summary>
    public Timestamp Time => Timestamp.FromSeconds(_forecast.Time, _isModelTime);

    /// <summary>That tick's price.</summary>
    public double X => _forecast.X;

    /// <summary>How far ahead: in seconds, of which a trading day has 86,400, or in model time.</summary>
    public double Horizon => _forecast.Horizon;

    /// <summary>The expected price. It is <see cref="X"/> unless the model reverts.</summary>
    public double Expected => _forecast.Expected;

    /// <summary>The standard deviation of the change in price, jumps and gaps included.</summary>
    public double Deviation => _forecast.Deviation;

    /// <summary>The lower end of the band that holds 95% of outcomes.</summary>
    public double Low95 => _forecast.Band95.Low;

    /// <summary>The upper end of the band that holds 95% of outcomes.</summary>
    public double High95 => _forecast.Band95.High;

    /// <summary>The lower end of the band that holds 99% of outcomes.</summary>
    public double Low99 => _forecast.Band99.Low;

    /// <summary>The upper end of the band that holds 99% of outcomes.</summary>
    public double High99 => _forecast.Band99.High;

    internal override EventTypes Type => EventTypes.Forecast;

    internal override void WriteFields(Utf8JsonWriter json)
    {
        json.WriteTime("time", Time);
        json.WriteValue("x", X);
        json.WriteValue("horizon", Horizon);
        json.WriteValue("expected", Expected);
        json.WriteValue("deviation", Deviation);
        json.WriteValue("low95", Low95);
        json.WriteValue("high95", High95);
        json.WriteValue("low99", Low99);
        json.WriteValue("high99", High99);
    }

    private protected override string MakeId() => MakeId(Symbol, Invariant($"forecast {Horizon}"), Time, 0);
}
