using System.Runtime.InteropServices;

namespace Overlens.Cli;

/// <summary>Ctrl-C. The first asks the work to stop and tidy up; a second ends the process at once.</summary>
internal static class Interruption
{
    private static readonly CancellationTokenSource Source = new();

    public static CancellationToken Token => Source.Token;

    /// <summary>Does what a first Ctrl-C does.</summary>
    public static void Request() => Source.Cancel();

    public static void Handle(PosixSignalContext context)
    {
        context.Cancel = !Source.IsCancellationRequested;
        Source.Cancel();
    }
}
