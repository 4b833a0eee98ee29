using System.Runtime.InteropServices;

namespace Overlens.Media.Files;

/// <summary>Tells devices and pipes from regular files, for which .NET has no call.</summary>
internal static unsafe partial class SpecialFile
{
    private const int TypeBits = 0xF000, Regular = 0x8000, Folder = 0x4000;

    /// <summary>Room for Linux's struct statx and for macOS's struct stat.</summary>
    private const int StatusBytes = 256;

    public static bool Is(string fullPath)
    {
        if (OperatingSystem.IsWindows())
            return fullPath.StartsWith(@"\\.\", StringComparison.Ordinal);

        // These name an open descriptor. Even where a regular file is behind it, that file has to stay the same one.
        if (fullPath is "/dev/stdout" or "/dev/stderr"
            || fullPath.StartsWith("/dev/fd/", StringComparison.Ordinal)
            || fullPath.StartsWith("/proc/self/fd/", StringComparison.Ordinal))
        {
            return true;
        }

        return Mode(fullPath) is { } mode
            ? (mode & TypeBits) is not (Regular or Folder)
            : Path.GetDirectoryName(fullPath) == "/dev" && File.Exists(fullPath);
    }

    private static int? Mode(string path)
    {
        const int CurrentFolder = -100, WantType = 1, LinuxModeOffset = 28;
        byte* status = stackalloc byte[StatusBytes];
        try
        {
            if (OperatingSystem.IsLinux() && Statx(CurrentFolder, path, 0, WantType, status) == 0)
                return *(ushort*)(status + LinuxModeOffset);

            // On Intel Macs the plain symbol keeps the old layout, with a 32-bit inode number before the mode.
            if (OperatingSystem.IsMacOS() && Stat(path, status) == 0)
                return *(ushort*)(status + (RuntimeInformation.ProcessArchitecture == Architecture.X64 ? 8 : 4));
        }
        catch (EntryPointNotFoundException)
        {
            // An old C library has no statx; the caller goes by the path.
        }

        return null;
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint mask, byte* status);

    [LibraryImport("libc", EntryPoint = "stat", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Stat(string path, byte* status);
}
