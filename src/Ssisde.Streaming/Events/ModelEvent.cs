using System.Text.Json;
using Ssisde.Online.Models;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Streaming.Events;

/// <summary>The equation refitted on a window of blocks.</summary>
public sealed class ModelEvent : PipelineEvent
{
    private readonly long _sequence;
    private readonly bool _isModelTime;

    internal ModelEvent(string symbol, SdeModel model, long sequence, bool isModelTime)
        : base(symbol) => (Model, _sequence, _isModelTime) = (model, sequence, isModelTime);

    /// <summary>When the window starts.</summary>
    public Timestamp Start => Timestamp.FromSeconds(Model.Start, _isModelTime);

    /// <summary>When the window ends.</summary>
    public Timestamp End => Timestamp.FromSeconds(Model.End, _isModelTime);

    /// <summary>The fitted equation.</summary>
    public SdeModel Model { get; }

    /// <summary>The equation for people, such as <c>dX/X = 35% dB, t in years</c>.</summary>
    public string ReadableEquation => Model.ReadableEquation;

    internal override EventTypes Type => EventTypes.Model;

    internal override void WriteFields(Utf8JsonWriter json)
    {
        json.WriteTime("start", Start);
        json.WriteTime("end", End);
        json.WriteString("equation", Model.Equation);
        json.WriteString("readableEquation", ReadableEquation);
        WriteTerms(json, "drift", Model.Drift);
        WriteTerms(json, "diffusion", Model.Diffusion);
        json.WriteString("driftSource", EventJson.Name(Model.DriftSource));
        json.WriteValue("mse", Model.Mse);
        json.WriteNumber("blocks", Model.Facts.Blocks);
        json.WriteString("meaning", Model.Meaning);
        var reversion = Model.MeanReversion;
        json.WriteValue("level", reversion?.Level);
        json.WriteValue("halfLife", reversion?.HalfLife);
        json.WriteValue("halfLifeLow", reversion?.HalfLifeLow);
        json.WriteValue("halfLifeHigh", reversion?.HalfLifeHigh);
        json.WriteValue("levelDeviation", reversion?.Deviation);
        json.WriteStartArray("notes");
        foreach (var note in Model.Notes)
        {
            json.WriteStringValue(note);
        }

        json.WriteEndArray();
        WriteNoiseTest(json, Model.Noise);
        json.WriteString("verdict", Model.Noise.Verdict);
    }

    private protected override string MakeId() => MakeId(Symbol, "model", End, _sequence);

    private static void WriteNoiseTest(Utf8JsonWriter json, NoiseTest noise)
    {
        json.WriteStartObject("noiseTest");
        json.WriteNumber("blocks", noise.Blocks);
        json.WriteValue("variance", noise.Variance);
        json.WriteValue("autocorrelation", noise.Autocorrelation);
        json.WriteValue("excessKurtosis", noise.ExcessKurtosis);
        json.WriteBoolean("passed", noise.Passed);
        json.WriteEndObject();
    }

    private static void WriteTerms(Utf8JsonWriter json, string name, IReadOnlyList<ModelTerm> terms)
    {
        json.WriteStartArray(name);
        foreach (var term in terms)
        {
            json.WriteStartObject();
            json.WriteString("term", term.Term);
            json.WriteValue("coefficient", term.Coefficient);
            json.WriteValue("error", term.Error);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
