using System.CommandLine;
using System.CommandLine.Invocation;
using System.Runtime.InteropServices;
using Overlens;
using Overlens.Cli;
using Overlens.Cli.Commands;
using Overlens.Media;

const int Failure = 1, Refusal = 2;
const PosixSignal FileSizeSignal = (PosixSignal)25;

if (args is [("track" or "augment") and var command, _, _, ..] && Environment.ProcessorCount > 1
    && !Array.Exists(args, argument => argument.StartsWith("--threads", StringComparison.Ordinal)))
{
    new Thread(() => Augmenter.WarmUp(draws: command == "augment")) { IsBackground = true, Name = "Warm-up" }.Start();
}


// A file's name may start with @, so it must not be taken for a list of arguments, nor -old.mp4 for -o ld.mp4.
ParseResult call = new OverlensCommand().Parse(
    args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
if (call.Action is ParseErrorAction)
{
    Terminal.Error(WrongCall.Explain(call));
    return Refusal;
}

using var signals = new SignalWatch(Interruption.Handle, OperatingSystem.IsWindows());

// Past 'ulimit -f' the process would be killed. This way the write fails, as on a full disk.
using PosixSignalRegistration? tooLarge =
    OperatingSystem.IsWindows() ? null : PosixSignalRegistration.Create(FileSizeSignal, signal => signal.Cancel = true);
if (Console.IsOutputRedirected)
    Console.SetOut(new StandardOutput());
try
{
    return call.Invoke(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (Exception error)
{
    // Ctrl-C reaches FFmpeg too, and its end may be noticed before the signal is.
    if (Interruption.Token.WaitHandle.WaitOne(error is IOException ? 100 : 0))
    {
        Terminal.Error(Interruption.Message);
        return Interruption.ExitCode;
    }

    bool expected = error is InputException or IOException or UnauthorizedAccessException;
    Terminal.Error(
        call.GetValue(Common.Verbose) ? error.ToString()
        : expected ? error.Message
        : error.GetBaseException() is OutOfMemoryException
            ? "Memory has run out. Use smaller pictures or models, or allow more memory."
        : $"{error.Message} This is a fault in Overlens; --verbose shows where.");
    return error is InputException or FfmpegMissingException ? Refusal : Failure;
}
