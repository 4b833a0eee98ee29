using System.Diagnostics.CodeAnalysis;
using Overlens.Imaging;
using Overlens.Media.Clips;
using Overlens.Media.Files;
using Overlens.Media.Y4m;

namespace Overlens.Media.Video;

/// <summary>
/// A video, decoded by ffmpeg. The raw frames come as Y4M, whose header gives their size and pixel aspect after
/// ffmpeg has turned them upright, so nothing here depends on which rotations its version applies.
/// </summary>
internal sealed class VideoReader : MediaReader
{
    private readonly FfmpegProcess _process;
    private readonly Y4mFrames _frames;
    private bool _ended;

    private VideoReader(string name, FfmpegProcess process, Y4mHeader header, int? count)
        : base(name, header.Width, header.Height, count, header.Clip) =>
        (_process, _frames) = (process, new(process.Output, name, header));

    public int ProcessId => _process.Id;

    public static VideoReader Open(string path, VideoProbe probe, Ratio? rate, FfmpegInstallation ffmpeg)
    {
        var plan = DecodePlan.For(probe.PixelFormat, probe.Colors, probe.Height);
        Ratio ownRate = probe.Rate;

        // The fps filter evens out a variable rate and leaves a constant one alone. Passthrough keeps ffmpeg from
        // adding frames of its own where the sound starts before the picture.
        FfmpegProcess process = ffmpeg.Start("ffmpeg", path, [
            "-nostdin", .. FfmpegInstallation.Input(path), "-map", $"0:{probe.StreamIndex}",
            "-vf", $"fps={ownRate},{plan.Filter}", "-fps_mode", "passthrough",
            "-f", "yuv4mpegpipe", "pipe:1",
        ]);
        try
        {
            Y4mHeader header = Y4mHeader.Read(process.Output, path)
                ?? throw (process.Succeeds() ? NoFrames(path) : process.ReadFailure(path));
            Sound? sound = probe.Sound(path);
            bool retimed = rate is { } given && given.Value != ownRate.Value;
            Clip clip = header.Clip with
            {
                Rate = rate ?? ownRate,

                // The stored height decides, so that turning a clip upright does not change its colours.
                Colors = plan.Colors with
                {
                    Matrix = plan.Colors.Matrix ?? ColorTags.MatrixOf(plan.Colors.Encoding(probe.Height)),
                },
                IsLimitedGray = header.Format == PixelFormat.Gray8 && plan.Colors.FullRange == false,
                Sound = retimed ? null : sound,
                Inputs = [path],
            };
            int? count = probe.Duration * ownRate.Value is >= 1 and var n ? int.CreateSaturating(Math.Round(n)) : null;
            var reader = new VideoReader(path, process, header with { Clip = clip }, count);
            if (retimed && sound is not null)
                reader.Warn($"The sound of {path} is left out, since it would be out of step at another frame rate.");
            if (clip.Colors.Transfer is "smpte2084" or "arib-std-b67")
                reader.Warn($"{path} is HDR video. It is cut to 8 bits, and drawn colours will look different.");
            return reader;
        }
        catch
        {
            process.Dispose();
            throw;
        }
    }

    public override bool Read([NotNullWhen(true)] ref Frame? frame)
    {
        if (_ended)
            return false;
        FrameRead result = _frames.Read(ref frame);
        if (result == FrameRead.Whole)
            return frame is not null;

        if (!_process.Succeeds() || _process.SawEarlyEnd || result == FrameRead.CutOff)
            throw _process.ReadFailure(Name);
        if (_frames.Count == 0)
            throw NoFrames(Name);
        if (_process.Complained)
            Warn($"{Name} has damaged parts ({_process.Reason}), so some frames may be wrong or missing.");
        _ended = true;
        return false;
    }

    protected override void Dispose(bool disposing)
    {
        _process.Dispose();
        base.Dispose(disposing);
    }

    private static InputException NoFrames(string name) => InputFile.Damaged(name, "no frame of it can be decoded");
}
