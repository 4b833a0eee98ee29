using System.Runtime.InteropServices;
using Overlens.Media;

namespace Overlens.Cli;

/// <summary>
/// Ctrl-C and its kin. The first asks the work to stop and tidy up; a second ends the process at once.
/// </summary>
internal static class Interruption
{
    public const int ExitCode = 130;

    public const string Message = "Interrupted. Unfinished output was removed.";

    /// <summary>Work that has not stopped by then is waiting for a pipe, or is in a long computation.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private static readonly CancellationTokenSource Source = new();

    public static CancellationToken Token => Source.Token;

    /// <summary>Whether an unfinished output is a recording, which can't be made again and is waited for.</summary>
    public static bool KeepsDrafts { get; set; }

    /// <summary>A folder of unfinished work, to be removed if the process can't unwind.</summary>
    public static string? Scratch { get; set; }

    /// <summary>Does what a first Ctrl-C does.</summary>
    public static void Request() => Source.Cancel();

    public static void Handle(PosixSignalContext context)
    {
        bool again = Source.IsCancellationRequested;
        context.Cancel = !(again && KeepsDrafts);
        if (!KeepsDrafts)
            new Thread(() => EndAfter(again ? TimeSpan.Zero : Patience)) { IsBackground = true }.Start();
        Source.Cancel();
    }

    /// <summary>FFmpeg ends by itself once its pipes are closed.</summary>
    private static void EndAfter(TimeSpan wait)
    {
        Thread.Sleep(wait);
        PendingFile.AbandonAll();
        try
        {
            if (Scratch is not null)
                Directory.Delete(Scratch, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The work has removed it meanwhile, or still writes to it.
        }

        Terminal.Error(Message);
        Environment.Exit(ExitCode);
    }
}
