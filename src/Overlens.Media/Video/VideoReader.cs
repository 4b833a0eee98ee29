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
    private readonly ToneMap? _toneMap;
    private bool _ended;

    private VideoReader(string name, FfmpegProcess process, Y4mHeader header, int? count, ToneMap? toneMap)
        : base(name, header.Width, header.Height, count, header.Clip) =>
        (_process, _toneMap, _frames) = (process, toneMap, new(process.Output, name, header, toneMap));

    public int ProcessId => _process.Id;

    public static VideoReader Open(string path, VideoProbe probe, Ratio? rate, FfmpegInstallation ffmpeg)
    {
        var plan = DecodePlan.For(probe.PixelFormat, probe.Colors, probe.Height);
        Ratio ownRate = probe.Rate;

        // The fps filter evens out a variable rate and leaves a constant one alone. Passthrough keeps ffmpeg from
        // adding frames of its own where the sound starts before the picture. Deep Y4M is not "strictly" standard.
        string[] arguments =
        [
            "-nostdin", .. FfmpegInstallation.Input(path), "-map", $"0:{probe.StreamIndex}",
            "-vf", $"fps={ownRate},{plan.Filter}", "-fps_mode", "passthrough", "-strict", "-1",
            "-f", "yuv4mpegpipe", "pipe:1",
        ];
        FfmpegProcess process = ffmpeg.Start("ffmpeg", path, arguments);
        try
        {
            Y4mHeader? header = Y4mHeader.Read(process.Output, path);
            if (header is null && !process.Succeeds() && process.SawInvalidColors)
            {
                process.Dispose();
                process = ffmpeg.Start("ffmpeg", path, [.. DecodePlan.Retagging(probe.Codec), .. arguments]);
                header = Y4mHeader.Read(process.Output, path);
            }

            if (header is null)
                throw process.Succeeds() ? NoFrames(path) : process.ReadFailure(path);
            if (plan.IsDeep)
                header = header with { Format = PixelFormat.I420 };
            Sound? sound = probe.Sound(path);
            bool retimed = rate is { } given && given.Value != ownRate.Value;
            Clip clip = header.Clip with
            {
                Rate = rate ?? ownRate,

                // The stored height decides, so that turning a clip upright does not change its colours.
                Colors = plan.IsDeep ? ToneMap.Result : plan.Colors with
                {
                    Matrix = plan.Colors.Matrix ?? ColorTags.MatrixOf(plan.Colors.Encoding(probe.Height)),
                },
                IsLimitedGray = header.Format == PixelFormat.Gray8 && plan.Colors.FullRange == false,
                Turn = TurnOf(probe, header),
                Sound = retimed ? null : sound,
                Inputs = [path],
            };
            int? count = probe.Duration * ownRate.Value is >= 1 and var n ? int.CreateSaturating(Math.Round(n)) : null;
            ToneMap? toneMap = plan.IsDeep ? new(plan.Colors, header.Width, header.Height) : null;
            var reader = new VideoReader(path, process, header with { Clip = clip }, count, toneMap);
            if (retimed && sound is not null)
                reader.Warn($"The sound of {path} is left out, since it would be out of step at another frame rate.");
            reader.WarnOfColors(probe);
            reader.WarnOfShape(probe);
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
        _toneMap?.Dispose();
        base.Dispose(disposing);
    }

    private static InputException NoFrames(string name) => InputFile.Damaged(name, "no frame of it can be decoded");

    /// <summary>Not known if the frames lie another way than the flag says: they can carry one of their own.</summary>
    private static PictureTurn? TurnOf(VideoProbe probe, Y4mHeader header) =>
        probe.Turn is { } turn && turn.Size(probe.Width, probe.Height) is var (width, height)
        && (long)(width - height) * (header.Width - header.Height) >= 0
            ? turn
            : null;

    private void WarnOfColors(VideoProbe probe)
    {
        if (probe.IsDolbyVisionOnly || probe.Colors.Matrix is "ictcp" or "ipt-c2" or "ycgco" or "bt2020c")
        {
            Warn($"{Name} has {(probe.IsDolbyVisionOnly ? "Dolby Vision" : probe.Colors.Matrix)} colours, which come "
                + "out wrong. Export it as BT.709, HLG or HDR10.");
        }
        else if (_toneMap is not null)
        {
            Warn($"{Name} is {(ToneMap.IsHdr(probe.Colors) ? "HDR" : "BT.2020")} video. It becomes ordinary BT.709, "
                + "so that what is drawn on it has its true colours.");
        }
    }

    private void WarnOfShape(VideoProbe probe)
    {
        if (probe.Turn is null)
            Warn($"{Name} is shown at a slant, as its rotation flag says. A camera file doesn't hold for that.");

        // FFmpeg 7.1 and later crop as the container says, and a lens would be scaled to what is left.
        if (Clip.Turn?.Size(Width, Height) is var (width, height) && (width, height) != (probe.Width, probe.Height))
        {
            Warn($"{Name} is stored at {probe.Width}×{probe.Height} and shown as {Width}×{Height}. A camera file "
                + "holds only if it was made from such frames.");
        }
    }
}
