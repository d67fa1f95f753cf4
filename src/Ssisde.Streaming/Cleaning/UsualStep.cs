using System.Runtime.CompilerServices;
using Ssisde.Online.Blocks;
using Ssisde.Online.State;

namespace Ssisde.Streaming.Cleaning;

/// <summary>The latest sample that was believed, and how far in price and in time a feed usually goes from one to the next.</summary>
/// <param name="hasShares">False for a spread or a model's path, whose zero is arbitrary.</param>
internal sealed class UsualStep(bool hasShares) : IPersistent
{
    /// <summary>A move of this many usual ones is large. A Gaussian step is so many times its mean size once in 600,000.</summary>
    public const double Large = 6;

    // The last 32 steps or so, which follows a market that wakes up within seconds.
    private const double Rate = 1.0 / 32;

    // One pause counts for at most so many usual waits.
    private const double LongestWait = 16;

    // A price that has not moved yet is taken to move by about a basis point, as a power of two so that no unit is special.
    private const double FirstMoveShare = 1.0 / 8192;

    // A price this many usual moves above zero is no spread on its way through, so its ratios mean something.
    private const double FarFromZero = 20;

    // Bars are a whole number of five seconds apart, several times running. Ticks over six hours apart are bars however they are stamped.
    private const double ShortestBar = 5;
    private const int RegularWaits = 4;
    private const double SureBar = 6 * 3600;

    private int _regular;

    public double Time { get; private set; }

    public double Price { get; private set; }

    /// <summary>The mean size of a change in price; 0 before there is one.</summary>
    public double Move { get; private set; }

    /// <summary>The mean wait; 0 before there is one.</summary>
    public double Wait { get; private set; }

    public bool HasShares => hasShares;

    public bool IsFarFromZero => hasShares && Price > FarFromZero * Move;

    /// <summary>True if the feed's waits are those of bars.</summary>
    public bool HasBars => _regular >= RegularWaits;

    /// <summary>Sets the starting point from the feed's first samples, among which a bad print may be.</summary>
    public void Start(double time, double price, double move, double wait) =>
        (Time, Price, Move, Wait) = (time, price, move > 0 ? move : Math.Abs(price) * FirstMoveShare, wait);

    /// <summary>Moves to just before a time, for a clock that was set back.</summary>
    public void Restart(double time) => Time = time - Wait;

    public bool IsLarge(double move) => Math.Abs(move) > Large * Move && Move > 0;

    /// <summary>A move in usual ones: |Δx| / (usual move · √(Δt / usual wait)), with the root kept between 1 and 3.</summary>
    public double Size(double move, double wait) => Move > 0 ? Math.Abs(move) / (Move * Math.Sqrt(Math.Clamp(wait / Wait, 1, 9))) : 0;

    public double Size(in Sample sample) => Size(sample.Price - Price, sample.Time - Time);

    /// <summary>True if a sample at this time is a bar's close: a vendor's settled price, with nothing more to come for a while.</summary>
    public bool IsBar(double time) => Wait >= SureBar || (HasBars && IsRegular(time - Time));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Sample sample)
    {
        var (move, wait) = (Math.Abs(sample.Price - Price), sample.Time - Time);
        if (Wait > ShortestBar / 2 || _regular > 0)
        {
            _regular = Math.Clamp(_regular + (IsRegular(wait) ? 1 : -2), 0, 2 * RegularWaits);
        }

        // A price that stands still says nothing of how far it goes when it moves.
        Move = Move > 0 ? Move + ((double.MinNative(move, Large * Move) - Move) * Branchless.IfPositive(move, Rate)) : move;
        Wait += (double.MinNative(wait, LongestWait * Wait) - Wait) * Rate;
        (Time, Price) = (sample.Time, sample.Price);
    }

    /// <summary>Learns from a bad print as from the least large move, since many of them may be a livelier market.</summary>
    public void Widen() => Move += (Large - 1) * Rate * Move;

    public void Rescale(double factor) => (Price, Move) = (Price * factor, Move * factor);

    public void Persist(StateArchive archive)
    {
        Time = archive.Value("time", Time);
        Price = archive.Value("price", Price);
        Move = archive.Value("move", Move);
        Wait = archive.Value("step", Wait);
        archive.Value("regular", ref _regular);
    }

    private static bool IsRegular(double wait) => wait > 1 && Math.Abs(wait - (ShortestBar * Math.Round(wait / ShortestBar))) < 0.0005;
}
