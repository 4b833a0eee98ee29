using Overlens.Media.Clips;

namespace Overlens.Media.Video;

/// <summary>One of FFmpeg's video encoders, set for a loss that is hard to see.</summary>
internal sealed record VideoEncoder(string Name, string[] Options)
{
    /// <summary>Veryfast is the quickest preset with compact files.</summary>
    public static VideoEncoder X264 { get; } =
        new("libx264", ["-crf", "18", "-preset", "veryfast"]) { NeedsEvenSize = true, CodesFields = true };

    /// <summary>It has no constant quality, so the quantiser is held and the bit rate is set out of the way.</summary>
    public static VideoEncoder OpenH264 { get; } =
        new("libopenh264", ["-qmin", "18", "-qmax", "18", "-b:v", "50M", "-g", "250"])
        {
            NeedsEvenSize = true,
            NeedsTrial = true,
        };

    /// <summary>Its defaults encode only a few frames a second.</summary>
    public static VideoEncoder Vp9 { get; } =
        new("libvpx-vp9", ["-crf", "24", "-b:v", "0", "-deadline", "realtime", "-cpu-used", "6", "-row-mt", "1"]);

    /// <summary>FFmpeg's own, so nearly every build has it. Browsers don't play it.</summary>
    public static VideoEncoder Mpeg4 { get; } =
        new("mpeg4", ["-q:v", "2"]) { NeedsEvenSize = true, NeedsTrial = true, IsUntagged = true };

    public static VideoEncoder Gif { get; } = new("gif", []);

    public bool NeedsEvenSize { get; private init; }

    public bool CodesFields { get; private init; }

    /// <summary>Whether its stream can't say which matrix and range its colours have.</summary>
    public bool IsUntagged { get; private init; }

    /// <summary>
    /// Whether it may be listed and still fail: it takes only some sizes and rates, and Fedora links OpenH264 to a
    /// stand-in library that encodes nothing until the real one is installed.
    /// </summary>
    private bool NeedsTrial { get; init; }

    /// <summary>The first of the candidates that works here for such frames; null if none does.</summary>
    public static VideoEncoder? Choose(
        VideoEncoder[] candidates, FfmpegInstallation ffmpeg, int width, int height, Ratio rate) =>
        Array.Find(candidates, encoder => ffmpeg.Encoders.Result.Contains(encoder.Name)
            && (!encoder.NeedsTrial || encoder.Works(ffmpeg, width + (width & 1), height + (height & 1), rate)));

    private bool Works(FfmpegInstallation ffmpeg, int width, int height, Ratio rate)
    {
        using FfmpegProcess process = ffmpeg.Start("ffmpeg", "Video", [
            "-nostdin", "-filter_complex", $"color=s={width}x{height}:r={rate},format=yuv420p", "-frames:v", "1",
            "-c:v", Name, .. Options, "-f", "null", "-",
        ]);
        return process.Succeeds();
    }
}
