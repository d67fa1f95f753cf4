using Ssisde.Streaming.Pipeline;
using Ssisde.Streaming.Ticks;

namespace Ssisde.Streaming.Markets;

/// <summary>A derived symbol, restated in symbols that come from the input. Immutable.</summary>
internal sealed class Derivation
{
    private readonly List<string> _legs = [];
    private readonly Formula _value;
    private readonly Formula? _hedged;

    /// <param name="symbol">The definition.</param>
    /// <param name="flatten">Restates a formula in symbols of the input.</param>
    /// <param name="maxLead">See <see cref="CrossSymbolOptions.MaxLead"/>.</param>
    public Derivation(DerivedSymbol symbol, Func<Formula, Formula> flatten, int maxLead)
    {
        (Name, Formula, MaxLead) = (new SymbolName(symbol.Name), symbol.Text, maxLead);
        _value = flatten(symbol.Value).Replace(Number);
        _hedged = symbol.Hedged is null ? null : flatten(symbol.Hedged).Replace(Number);
    }

    public SymbolName Name { get; }

    /// <summary>The formula, for people.</summary>
    public string Formula { get; }

    public int MaxLead { get; }

    public IReadOnlyList<string> Legs => _legs;

    public bool IsPair => _hedged is not null;

    /// <summary>True for a pair of two symbols of the input, which holds its position through a split of either.</summary>
    public bool FollowsSplits => _value is Markets.Formula.Symbol && _hedged is Markets.Formula.Symbol && _legs.Count == 2;

    /// <inheritdoc cref="Markets.Formula.IsDifference"/>
    public bool IsDifference => IsPair || _value.IsDifference;

    /// <summary>All that gives saved state its meaning, as a text that is the same from release to release.</summary>
    public string Fingerprint => IsPair ? $"{_value}~{_hedged}" : _value.ToString();

    /// <summary>The value at the legs' prices and 0; or for a pair, its two sides.</summary>
    public (double A, double B) At(ReadOnlySpan<double> prices) => (_value.At(prices), _hedged?.At(prices) ?? 0);

    /// <summary>A leg's tick as this symbol takes it, or null if that is none of its legs.</summary>
    public SourceTick? LegTick(string leg, Timestamp time, double price) =>
        _legs.IndexOf(leg) is >= 0 and var index ? new SourceTick(Name, time, price) { Leg = (byte)(index + 1) } : null;

    /// <summary>The settings for its values, which come in order. A share of a difference has no meaning.</summary>
    public PipelineOptions Adapt(PipelineOptions options) => options with
    {
        Reorder = TimeSpan.Zero,
        IsDerived = true,
        IsDifference = IsDifference,
        Alerts = IsDifference ? options.Alerts with { MinMoveShare = 0 } : options.Alerts,
        Estimation = options.Estimation with { IsHedgeFitted = IsPair },
    };

    /// <summary>Says that legs have not come, with the likeliest reason.</summary>
    public string DescribeMissing(IReadOnlyList<string> legs)
    {
        var isSplit = legs.Any(leg => Splits(leg + "-") || Splits("-" + leg) || Splits(leg + "/") || Splits("/" + leg));
        var hint = isSplit && legs.Count > 1
            ? " A name that holds an operator goes in brackets, as in [BTC-USD]."
            : " Names are matched exactly, with their case.";
        return $"{Name} has no value, because no tick of {string.Join(" or ", legs)} has come.{hint}";

        bool Splits(string part) => !IsPair && Formula.Contains(part, StringComparison.Ordinal);
    }

    private Formula.Symbol Number(string leg)
    {
        if (!_legs.Contains(leg))
        {
            _legs.Add(leg);
        }

        return new Formula.Symbol(leg, _legs.IndexOf(leg));
    }
}

/// <summary>A symbol's place among the legs of a derived one, counted from 1.</summary>
internal readonly record struct LegUse(SymbolName Derived, byte Leg)
{
    /// <summary>A tick of the leg, as the derived symbol takes it.</summary>
    public SourceTick Address(in SourceTick raw) => new(Derived, raw.Time, raw.Price) { Leg = Leg };
}
