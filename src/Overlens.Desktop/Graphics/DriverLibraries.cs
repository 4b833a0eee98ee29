using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Overlens.Desktop;

/// <summary>
/// Keeps a GPU driver's libraries loaded until the process ends. SDL unloads them with the last context, but Mesa
/// leaves clean-up code with every thread that has drawn, and that thread would crash when it ends.
/// </summary>
internal static class DriverLibraries
{
    /// <summary>The paths of the native libraries that are loaded now; empty except on Linux.</summary>
    public static string[] List()
    {
        if (!OperatingSystem.IsLinux())
            return [];
        using var process = Process.GetCurrentProcess();
        return
        [
            .. process.Modules.Cast<ProcessModule>()
                .Where(module => module.ModuleName.Contains(".so", StringComparison.Ordinal))
                .Select(module => module.FileName),
        ];
    }

    /// <summary>Holds on to those that have been loaded since an earlier list.</summary>
    public static void KeepNewSince(string[] before)
    {
        foreach (string path in List().Except(before))
            NativeLibrary.TryLoad(path, out _);
    }
}
