using System.CommandLine;
using System.CommandLine.Invocation;
using System.Runtime.InteropServices;
using Overlens;
using Overlens.Cli;
using Overlens.Cli.Commands;
using Overlens.Media;

const int Failure = 1, WrongCall = 2, Interrupted = 130;

Rehearsal.Start(args);

// A file's name may start with @, so it must not be taken for a list of arguments.
ParseResult call = new OverlensCommand().Parse(
    args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
if (call.Action is ParseErrorAction)
{
    string command = string.Join(' ', call.Tokens.TakeWhile(t => t.Type == System.CommandLine.Parsing.TokenType.Command).Select(t => t.Value + " "));
    Terminal.Error($"{string.Join(' ', call.Errors.Select(e => e.Message).Distinct())} See 'overlens {command}--help'.");
    return WrongCall;
}

using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interruption.Handle);
using PosixSignalRegistration terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interruption.Handle);
try
{
    return call.Invoke(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (Exception error)
{
    // Ctrl-C reaches FFmpeg too, and its end may be noticed before the signal is.
    if (Interruption.Token.WaitHandle.WaitOne(error is IOException ? 100 : 0))
    {
        Terminal.Error("Interrupted. Unfinished output was removed.");
        return Interrupted;
    }

    bool expected = error is InputException or IOException or UnauthorizedAccessException;
    Terminal.Error(
        call.GetValue(Common.Verbose) ? error.ToString()
        : expected ? error.Message
        : $"{error.Message} This is a fault in Overlens; --verbose shows where.");
    return error is InputException or FfmpegMissingException ? WrongCall : Failure;
}
