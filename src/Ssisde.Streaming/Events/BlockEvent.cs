using System.Text.Json;
using Ssisde.Online.Blocks;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Streaming.Events;

/// <summary>
/// The estimates at the end of one block, from ticks up to then. Values are in the input's price units, per second or per
/// unit of model time, and null when unknown.
/// </summary>
public sealed class BlockEvent : PipelineEvent
{
    private readonly Block _block;
    private readonly long _sequence;
    private readonly bool _isModelTime;

    internal BlockEvent(string symbol, in Block block, long sequence, bool isModelTime, double? annualVolatility)
        : base(symbol) => (_block, _sequence, _isModelTime, AnnualVolatility) = (block, sequence, isModelTime, annualVolatility);

    /// <summary>When the block starts.</summary>
    public Timestamp Start => Timestamp.FromSeconds(_block.Start, _isModelTime);

    /// <summary>When the block ends.</summary>
    public Timestamp End => Timestamp.FromSeconds(_block.End, _isModelTime);

    /// <summary>The number of steps between cleaned ticks.</summary>
    public int Ticks => _block.Ticks;

    /// <summary>The price at the start.</summary>
    public double X => _block.X;

    /// <summary>The change in price.</summary>
    public double Dx => _block.Dx;

    /// <summary>The block's length.</summary>
    public double Dt => _block.Dt;

    /// <summary>Quadratic variation: jumps in; quote noise, bad prints and closed-market gaps out.</summary>
    public double? Variance => Known(_block.Variance);

    /// <summary>The rolling volatility, without jumps.</summary>
    public double? Sigma => Known(_block.Sigma);

    /// <summary>The standard error of <see cref="Sigma"/>.</summary>
    public double? SigmaError => Known(_block.SigmaError);

    /// <summary>
    /// <see cref="Sigma"/> as a yearly fraction of the price (0.2 is 20%); null in model time and for prices that reach zero.
    /// </summary>
    public double? AnnualVolatility { get; }

    /// <summary>The standard deviation of quote noise.</summary>
    public double? Noise => Known(_block.Noise);

    /// <summary>The share of recent quadratic variation that came from jumps.</summary>
    public double? JumpShare => Known(_block.JumpShare);

    /// <summary>The drift.</summary>
    public double? Drift => Known(_block.Drift);

    /// <summary>The standard error of <see cref="Drift"/>. Within two of them, the drift is not distinguishable from zero.</summary>
    public double? DriftError => Known(_block.DriftError);

    /// <summary>The increment of the risk-neutral Brownian motion.</summary>
    public double? DBQ => Known(_block.DBQ);

    /// <summary>The increment of the physical Brownian motion.</summary>
    public double? DBP => Known(_block.DBP);

    internal bool AfterGap => _block.AfterGap;

    internal override EventTypes Type => EventTypes.Block;

    internal override void WriteFields(Utf8JsonWriter json)
    {
        json.WriteTime("start", Start);
        json.WriteTime("end", End);
        json.WriteNumber("ticks", Ticks);
        json.WriteValue("x", X);
        json.WriteValue("dx", Dx);
        json.WriteValue("dt", Dt);
        json.WriteBoolean("afterGap", AfterGap);
        json.WriteValue("variance", Variance);
        json.WriteValue("sigma", Sigma);
        json.WriteValue("sigmaError", SigmaError);
        json.WriteValue("annualVolatility", AnnualVolatility);
        json.WriteValue("noise", Noise);
        json.WriteValue("jumpShare", JumpShare);
        json.WriteValue("drift", Drift);
        json.WriteValue("driftError", DriftError);
        json.WriteValue("dBQ", DBQ);
        json.WriteValue("dBP", DBP);
    }

    private protected override string MakeId() => MakeId(Symbol, "block", End, _sequence);

    private static double? Known(double value) => double.IsFinite(value) ? value : null;
}
