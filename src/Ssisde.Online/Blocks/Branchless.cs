using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ssisde.Online.Blocks;

/// <summary>Whether a tick has changed the price is a coin toss, on which a branch would be mispredicted half of the time.</summary>
internal static class Branchless
{
    /// <summary>The value if <paramref name="test"/> is above 0, and otherwise 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double IfPositive(double test, double value) =>
        (Vector128.GreaterThan(Vector128.CreateScalarUnsafe(test), Vector128<double>.Zero) & Vector128.CreateScalarUnsafe(value))
        .ToScalar();
}
