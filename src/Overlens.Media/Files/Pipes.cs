using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Overlens.Media.Files;

/// <summary>Pipes made fit for raw video.</summary>
internal static partial class Pipes
{
    /// <summary>
    /// The most that Linux grants any user. With the usual 64 KiB, two processes take turns fifty times a 1080p frame.
    /// </summary>
    private const int BufferBytes = 1 << 20;

    private const int SetPipeSize = 1031, WindowsOutputHandle = -11;

    /// <summary>A refusal, or a handle that is no pipe, costs only speed.</summary>
    public static void Enlarge(SafeHandle pipe)
    {
        if (OperatingSystem.IsLinux())
            _ = Fcntl((int)pipe.DangerousGetHandle(), SetPipeSize, BufferBytes);
    }

    public static Stream StandardInput()
    {
        using var handle = new SafeFileHandle(0, ownsHandle: false);
        Enlarge(handle);
        return Console.OpenStandardInput();
    }

    /// <summary>Standard output that reports a closed pipe, which the console's own stream hides.</summary>
    public static Stream StandardOutput()
    {
        var handle = new SafeFileHandle(OperatingSystem.IsWindows() ? GetStdHandle(WindowsOutputHandle) : 1, false);
        Enlarge(handle);
        var stream = new FileStream(handle, FileAccess.Write, bufferSize: 0);
        if (!stream.CanSeek)
            return stream;

        // In a file, a FileStream keeps its own position, and the shell's next command would write over our bytes.
        stream.Dispose();
        return Console.OpenStandardOutput();
    }

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Fcntl(int descriptor, int command, int argument);

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int which);
}
