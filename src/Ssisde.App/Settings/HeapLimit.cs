using System.Globalization;
using System.Runtime.CompilerServices;

namespace Ssisde.App.Settings;

/// <summary>.NET reads a limit on the heap with or without a leading <c>0x</c>. A native binary passes over one that has it.</summary>
internal static class HeapLimit
{
    public static void Apply()
    {
        if (!RuntimeFeature.IsDynamicCodeSupported
            && Environment.GetEnvironmentVariable("DOTNET_GCHeapHardLimit") is ['0', 'x' or 'X', .. var digits]
            && ulong.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var bytes))
        {
            AppContext.SetData("GCHeapHardLimit", bytes);
            GC.RefreshMemoryLimit();
        }
    }
}
