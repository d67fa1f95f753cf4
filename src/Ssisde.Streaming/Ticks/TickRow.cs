namespace Ssisde.Streaming.Ticks;

/// <summary>A <see cref="SourceTick"/> without its symbol, so that copying it writes no reference.</summary>
/// <param name="Raw">See <see cref="Timestamp.Raw"/>.</param>
/// <param name="Price">The price.</param>
/// <param name="Place">Its place in its batch.</param>
/// <param name="IsModelTime">See <see cref="Timestamp.IsModelTime"/>.</param>
/// <param name="Skip">See <see cref="SourceTick.Skip"/>.</param>
/// <param name="Leg">See <see cref="SourceTick.Leg"/>.</param>
internal readonly record struct TickRow(long Raw, double Price, int Place, bool IsModelTime, SkipReason Skip, byte Leg)
{
    public TickRow(in SourceTick tick, int place)
        : this(tick.Time.Raw, tick.Price, place, tick.Time.IsModelTime, tick.Skip, tick.Leg)
    {
    }

    public Timestamp Time => new(Raw, IsModelTime);

    public SourceTick ToTick(SymbolName symbol) =>
        Skip == SkipReason.None ? new SourceTick(symbol, Time, Price) { Leg = Leg } : new SourceTick(symbol, Skip) { Leg = Leg };
}
