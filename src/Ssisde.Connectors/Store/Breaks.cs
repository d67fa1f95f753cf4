using System.Diagnostics;

namespace Ssisde.Connectors.Store;

/// <summary>
/// Spreads work in the background over time. Done in one go, it takes a core and the disk from the ticks, and alerts come late.
/// A lower priority would do as well, but .NET sets none on Linux. For one thread.
/// </summary>
/// <param name="canWait">False once the work is urgent, so that breaks never limit how much of it gets done.</param>
internal sealed class Breaks(Func<bool> canWait)
{
    // Work and rest take turns in the ratio of one to two, and a turn is short beside an alert's way through the service.
    private const double TurnMilliseconds = 0.5;
    private const double RestFactor = 2;
    private const double LongestRest = 4;

    private long _rested = Stopwatch.GetTimestamp();

    /// <summary>Takes a break if one is due.</summary>
    public void Take()
    {
        if (Stopwatch.GetElapsedTime(_rested).TotalMilliseconds is >= TurnMilliseconds and var worked && canWait())
        {
            Thread.Sleep((int)Math.Min(RestFactor * worked, LongestRest));
            _rested = Stopwatch.GetTimestamp();
        }
    }
}
