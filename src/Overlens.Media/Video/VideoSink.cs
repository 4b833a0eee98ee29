using Overlens.Imaging;
using Overlens.Media.Clips;
using Overlens.Media.Files;
using Overlens.Pipeline;

namespace Overlens.Media.Video;

/// <summary>
/// Encodes with ffmpeg, which starts at the first frame. Frames reach it in the encoder's own format, so its scaler,
/// whose colour defaults differ from version to version, never runs.
/// </summary>
internal sealed class VideoSink : FrameSink
{
    private readonly string _name;
    private readonly Container _container;
    private readonly Clip _clip;
    private readonly FfmpegInstallation _ffmpeg;
    private readonly EncoderArguments _arguments;
    private readonly PendingFile _file;
    private VideoEncoder _encoder;
    private (RawFrames Raw, FfmpegProcess Process)? _running;

    public VideoSink(string path, Container container, Clip clip, FfmpegInstallation ffmpeg)
    {
        (_name, _container, _clip, _ffmpeg, _arguments) = (path, container, clip, ffmpeg, new(container, clip));
        _encoder = container.Encoders[0];
        _file = new(path, clip.Inputs);
        try
        {
            if (_file.IsDirect && container.NeedsSeeking)
                throw new InputException(
                    $"{path} is a pipe or a device, which can't take MP4 or MOV. Use .mkv or .y4m.");
            ffmpeg.Require("ffmpeg", path);

            // The list takes a tenth of a second, which passes while the first frame is made.
            if (container.Encoders.Length > 1)
                _ = ffmpeg.Encoders;
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    public int? ProcessId => _running?.Process.Id;

    public override void Write(Frame frame)
    {
        (RawFrames raw, FfmpegProcess process) = _running ??= Start(frame);
        try
        {
            process.Input.Write(raw.Of(frame));
        }
        catch (IOException e)
        {
            process.Succeeds();
            throw Failure(process, e);
        }
    }

    public override void Complete()
    {
        Finish();
        _file.Commit();
    }

    /// <summary>
    /// Waits for the encoder, so that several videos can be known to be whole before any is put in place.
    /// </summary>
    public void Finish()
    {
        FfmpegProcess process = _running?.Process ?? throw OutputErrors.NoFrames(_name);

        // Some versions exit with 0 when the disk fills while they write the file's end.
        if (!process.Succeeds() || process.SawWriteError)
            throw Failure(process);
    }

    /// <summary>After a failure, keeps what was written if Ctrl-C was the cause, which reaches ffmpeg too.</summary>
    public bool KeepIfInterrupted()
    {
        if (_running?.Process is not { } process || process.Succeeds() || !process.WasInterrupted || process.Complained)
            return false;
        _file.Commit();
        return true;
    }

    protected override void Dispose(bool disposing)
    {
        _running?.Process.Dispose();
        _running?.Raw.Dispose();
        _file.Dispose();
        base.Dispose(disposing);
    }

    private (RawFrames, FfmpegProcess) Start(Frame first)
    {
        // Where none works, the best one's failure says why.
        if (_container.Encoders is { Length: > 1 } candidates)
            _encoder = VideoEncoder.Choose(candidates, _ffmpeg, first.Width, first.Height, _clip.Rate) ?? _encoder;
        YuvEncoding encoding = _encoder.IsUntagged ? ColorTags.Untagged.Encoding(first.Height)
            : first.Format.IsYuv ? first.Encoding
            : _clip.Colors.Encoding(first.Height);
        ColorTags tags = _arguments.Tags(encoding, first.Height);

        // Converting grey to full range leaves its numbers alone, which is right if they are limited already.
        if (first.Format == PixelFormat.Gray8 && _clip.IsLimitedGray)
            encoding = YuvEncoding.Bt601Full;

        PixelFormat format = _container.IsGif ? PixelFormat.Rgb24 : PixelFormat.I420;
        var raw = new RawFrames(_name, first.Width, first.Height, format, encoding)
        {
            PadToEven = _encoder.NeedsEvenSize,
        };
        List<string> arguments = _arguments.For(_encoder, raw.Width, raw.Height, tags, _file.TemporaryPath);
        return (raw, _ffmpeg.Start("ffmpeg", _name, arguments));
    }

    private IOException Failure(FfmpegProcess process, Exception? cause = null)
    {
        if (process.SawWriteError)
            return OutputErrors.WriteFailed(_name, process.Reason, cause);

        if (!process.WasStopped)
            _ffmpeg.RequireEncoders([_encoder.Name, .. _arguments.SoundEncoders], _name);
        string wayOut = process.WasStopped
            ? "Check that memory has not run out, and try again"
            : "Try another kind of output, such as .mkv, .y4m or a folder";
        return new($"Writing {_name} failed: {process.Reason}. {wayOut}.", cause);
    }
}
