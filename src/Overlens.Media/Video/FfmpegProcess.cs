using System.Diagnostics;
using System.IO.Pipes;
using System.Text;
using System.Text.RegularExpressions;
using Overlens.Media.Files;

namespace Overlens.Media.Video;

/// <summary>
/// A running ffmpeg or ffprobe with its pipes. What it saw is known after <see cref="Succeeds"/>.
/// Disposing it ends the process and waits for that.
/// </summary>
internal sealed partial class FfmpegProcess : IDisposable
{
    /// <summary>
    /// A signal gives an exit code of 128 plus its number, or 255 where ffmpeg caught it. Newer versions exit with
    /// codes above 128 on their own failures too, but with ones past the signals that stop a program.
    /// </summary>
    private const int SignalBase = 128, LastStopSignal = 15, CaughtSignal = 255, FileSizeSignal = 25;

    private readonly Process _process;
    private readonly Thread _listener;
    private string? _firstError;
    private string? _writeError;
    private bool _lacksDecoder;
    private int _disposed;

    public FfmpegProcess(string path, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(path, ["-hide_banner", "-loglevel", "error", .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
            CreateNoWindow = true,
        };
        start.Environment["AV_LOG_FORCE_NOCOLOR"] = "1";
        _process = Process.Start(start)!;
        (Id, Input, Output) = (_process.Id, _process.StandardInput.BaseStream, _process.StandardOutput.BaseStream);
        foreach (PipeStream pipe in new[] { Input, Output }.OfType<PipeStream>())
            Pipes.Enlarge(pipe.SafePipeHandle);

        // A full error pipe would stall the process, so it has a thread that does not depend on the pool.
        _listener = new(Listen) { IsBackground = true, Name = "ffmpeg errors" };
        _listener.Start();
    }

    public int Id { get; }

    public Stream Input { get; }

    public Stream Output { get; }

    /// <summary>Whether it met the end of its input file too soon, after which it still exits with 0.</summary>
    public bool SawEarlyEnd { get; private set; }

    /// <summary>Whether its filters turned the frames down for a reserved colour tag, as those of 7.1 do.</summary>
    public bool SawInvalidColors { get; private set; }

    public bool SawWriteError => _writeError is not null;

    public bool Complained => _firstError is not null;

    /// <summary>Whether something outside ended it. It never fails of itself without a word.</summary>
    public bool WasStopped =>
        _process.ExitCode is (> SignalBase and <= SignalBase + LastStopSignal) or CaughtSignal
        || (_process.ExitCode != 0 && !Complained);

    /// <summary>Why it failed, as part of a sentence.</summary>
    public string Reason => _writeError ?? (WasStopped || _firstError is null
        ? $"ffmpeg was stopped (exit code {_process.ExitCode})"
        : LogPrefix().Replace(_firstError, "").TrimEnd('.', ' '));

    /// <summary>Whether it ended on Ctrl-C or the like, after which it closes its output in good order.</summary>
    public bool WasInterrupted => _process.ExitCode == CaughtSignal;

    /// <summary>Ends it from any thread, which releases one that waits for its output.</summary>
    public void Kill() => _process.Kill(entireProcessTree: true);

    public string ReadText() => _process.StandardOutput.ReadToEnd();

    /// <summary>Closes its input and waits for its end.</summary>
    public bool Succeeds()
    {
        try
        {
            Input.Dispose();
        }
        catch (IOException)
        {
            // On Windows, closing flushes a buffer, which fails if the process is gone. Its exit code says why.
        }

        _process.WaitForExit();
        _listener.Join();
        if (_process.ExitCode == SignalBase + FileSizeSignal)
            _writeError = OutputErrors.TooLarge;
        return _process.ExitCode == 0;
    }

    /// <summary>The error for a failed read of the file <paramref name="name"/>.</summary>
    public Exception ReadFailure(string name)
    {
        if (WasStopped)
            return new IOException(
                $"Reading {name} failed: {Reason}. Check that memory has not run out, and try again.");
        if (Reason.StartsWith("Unrecognized option", StringComparison.Ordinal))
        {
            return new FfmpegMissingException(
                $"{name} needs a newer FFmpeg. Install 5.1 or later, from ffmpeg.org if your system's is older, and "
                + $"set {FfmpegInstallation.Variable} to its folder.");
        }

        if (_lacksDecoder)
        {
            return new FfmpegMissingException(
                $"{name} needs a decoder that this build of FFmpeg lacks ({Reason}). "
                + $"{FfmpegInstallation.HowToGetCodecs}.");
        }

        return SawEarlyEnd
            ? InputFile.CutOff(name)
            : new InputException(
                $"{name} is not a video or a picture that can be read ({Reason}). Check that it is the right file "
                + "and that it plays.");
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _disposed, 1) != 0)
            return;

        // The program may be a script or a shim that has the real one as its child.
        if (!_process.HasExited)
            _process.Kill(entireProcessTree: true);
        Output.Dispose();
        Succeeds();
        _process.StandardError.Dispose();
        _process.Dispose();
    }

    /// <summary>What precedes a message: the part of FFmpeg that speaks, or the file's URL.</summary>
    [GeneratedRegex(@"^(\[[^\]]*\] )+|^file:.*: ")]
    private static partial Regex LogPrefix();

    [GeneratedRegex("partial file|ended prematurely")]
    private static partial Regex EarlyEnd();

    [GeneratedRegex("No space left on device|Dis[kc] quota exceeded|File too large|Broken pipe|Error writing trailer")]
    private static partial Regex WriteError();

    /// <summary>In the words of FFmpeg up to 6.0, of later ones, and of OpenH264 without its library.</summary>
    [GeneratedRegex(@"Decoder \(codec (?!none)\w+\) not found|no decoder found for: (?!none)|Unable to create decoder")]
    private static partial Regex NoDecoder();

    private void Listen()
    {
        while (_process.StandardError.ReadLine() is { } line)
        {
            SawEarlyEnd |= EarlyEnd().IsMatch(line);
            SawInvalidColors |= line.EndsWith("Invalid color space", StringComparison.Ordinal);
            _lacksDecoder |= NoDecoder().IsMatch(line);
            if (WriteError().Match(line) is { Success: true } match)
                _writeError ??= match.Value;

            // The first error is the cause, and the rest follow from it.
            if (line.Length > 0)
                _firstError ??= line;
        }
    }
}
