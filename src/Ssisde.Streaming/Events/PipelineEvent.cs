using System.Globalization;
using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Streaming.Events;

/// <summary>Something that a symbol's pipeline found. Immutable.</summary>
public abstract class PipelineEvent
{
    /// <summary>The version of the JSON form.</summary>
    internal const int Schema = 1;

    private string? _id;

    /// <summary>Without an id, <see cref="MakeId()"/> gives one when it is first asked for. That of most blocks never is.</summary>
    private protected PipelineEvent(string symbol, string? id = null) => (Symbol, _id) = (symbol, id);

    /// <summary>The instrument.</summary>
    public string Symbol { get; }

    /// <summary>The same whenever the same ticks are processed with the same settings, so a receiver can drop repeats.</summary>
    public string Id { get => _id ??= MakeId(); internal init => _id = value; }

    /// <summary>On a derived symbol's block and model events, its legs, hedge ratio and band. Otherwise null.</summary>
    public SpreadFacts? Spread { get; internal set; }

    internal abstract EventTypes Type { get; }

    /// <summary>The event as one line of JSON, as <c>ssisde replay --json</c> writes it.</summary>
    public string ToJson() => Encoding.UTF8.GetString(EventJson.ToUtf8(this));

    /// <summary>Makes an id from what sets an event apart from the symbol's others.</summary>
    internal static string MakeId(string symbol, string what, Timestamp time, long sequence) =>
        Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(
            string.Create(CultureInfo.InvariantCulture, $"{what}|{time.Raw}|{sequence}|{symbol}"))));

    /// <summary>Writes the fields that follow <c>type</c>, <c>schema</c>, <c>symbol</c> and <c>id</c>.</summary>
    internal abstract void WriteFields(Utf8JsonWriter json);

    private protected virtual string MakeId() => throw new InvalidOperationException("The event was made without an id.");
}
