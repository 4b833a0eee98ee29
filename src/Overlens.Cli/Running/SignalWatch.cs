using System.Runtime.InteropServices;

namespace Overlens.Cli;

/// <summary>Passes on the signals that ask the command to end, until it is disposed at the end of the work.</summary>
internal sealed class SignalWatch : IDisposable
{
    private readonly Action<PosixSignalContext> _handle;
    private readonly bool _isWindows;
    private readonly TaskCompletionSource _finished = new();
    private readonly PosixSignalRegistration[] _registrations;

    public SignalWatch(Action<PosixSignalContext> handle, bool isWindows)
    {
        (_handle, _isWindows) = (handle, isWindows);

        // On Windows SIGHUP is the console's closing, SIGTERM a shutdown, and SIGQUIT Ctrl-Break.
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        _registrations = [.. (isWindows ? signals.Append(PosixSignal.SIGQUIT) : signals)
            .Select(signal => PosixSignalRegistration.Create(signal, Receive))];
    }

    public void Receive(PosixSignalContext context)
    {
        _handle(context);

        // Windows ends the process as soon as this returns, whatever it answers, and else after about five seconds.
        if (_isWindows && context.Signal is PosixSignal.SIGHUP or PosixSignal.SIGTERM)
            _finished.Task.Wait();
    }

    public void Dispose()
    {
        // In this order, since on Windows the last registration waits for the handlers that are running.
        _finished.TrySetResult();
        Array.ForEach(_registrations, registration => registration.Dispose());
    }
}
