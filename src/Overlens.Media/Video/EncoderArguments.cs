using System.Globalization;
using Overlens.Imaging;
using Overlens.Media.Clips;

namespace Overlens.Media.Video;

/// <summary>The command line that encodes raw frames from a pipe and adds the input's sound.</summary>
internal sealed class EncoderArguments(Container container, Clip clip)
{
    /// <summary>Browsers slow a GIF down to ten frames a second if a frame lasts under two hundredths.</summary>
    private const int MaxGifRate = 50;

    /// <summary>Sound that starts within this many seconds of the picture is heard as in step.</summary>
    private const double SyncTolerance = 0.02;

    /// <summary>
    /// Seconds, far under a sample. FFmpeg 5 takes an offset of exactly minus an MPEG stream's start for its own, and
    /// replaces it by the sound's start, so that sound that starts late would come early.
    /// </summary>
    private const double Nudge = 3e-6;

    /// <summary>A palette for each frame; one for the whole clip would hold every frame in memory.</summary>
    private const string GifFilter = "split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1";

    /// <summary>Pads or trims the start to the first frame, and keeps to layouts that every encoder takes.</summary>
    private const string SoundFilter = "aresample=async=1:first_pts=0,aformat=channel_layouts=mono|stereo|5.1|7.1";

    /// <summary>The names that the setparams filter knows in every version; it fails on any other.</summary>
    private static readonly string[] KnownTags =
    [
        "bt709", "fcc", "bt470m", "bt470bg", "smpte170m", "smpte240m", "ycgco", "bt2020nc", "bt2020c", "smpte2085",
        "chroma-derived-nc", "chroma-derived-c", "ictcp", "film", "bt2020", "smpte428", "smpte431", "smpte432",
        "jedec-p22", "ebu3213", "linear", "log100", "log316", "iec61966-2-4", "bt1361e", "iec61966-2-1", "bt2020-10",
        "bt2020-12", "smpte2084", "arib-std-b67",
    ];

    public IEnumerable<string> SoundEncoders => Tracks.All(CanCopy) ? [] : [container.SoundEncoder!];

    private SoundTrack[] Tracks => container.SoundEncoder is null ? [] : clip.Sound?.Tracks ?? [];

    public List<string> For(VideoEncoder encoder, int width, int height, ColorTags colors, string path)
    {
        List<string> arguments =
        [
            "-nostdin", "-f", "rawvideo", "-pixel_format", container.IsGif ? "rgb24" : "yuv420p",
            "-video_size", $"{width}x{height}", "-framerate", $"{clip.Rate}", "-i", "pipe:0",
        ];
        if (Tracks.Length > 0)
        {
            // Our first frame is at zero, so the sound's own time stamps move back by the picture's start.
            string offset = (Nudge - clip.Sound!.VideoStart).ToString("F6", CultureInfo.InvariantCulture);
            arguments.AddRange(["-copyts", "-itsoffset", offset, .. FfmpegInstallation.Input(clip.Sound.FullPath)]);
        }

        // H.264 can code fields only where each has an even number of rows.
        bool fields = clip.Fields != FieldOrder.Progressive && encoder.CodesFields && height % 4 == 0;
        arguments.AddRange(["-map", "0:v", "-vf", Filter(colors, fields), "-c:v", encoder.Name, .. encoder.Options]);
        if (fields)
            arguments.AddRange(["-flags:v", "+ildct"]);
        foreach ((int i, SoundTrack track) in Tracks.Index())
        {
            arguments.AddRange(["-map", $"1:{track.StreamIndex}", $"-c:a:{i}"]);
            arguments.AddRange(CanCopy(track) ? ["copy"] : [container.SoundEncoder!, $"-filter:a:{i}", SoundFilter]);
        }

        arguments.AddRange([.. container.Options, "-f", container.Muxer, "-y", FfmpegInstallation.Url(path)]);
        return arguments;
    }

    /// <summary>The tags for frames in <paramref name="encoding"/>: the input's own where they mean the same.</summary>
    public ColorTags Tags(YuvEncoding encoding, int height)
    {
        string matrix = ColorTags.MatrixOf(encoding);
        bool same = matrix == ColorTags.MatrixOf(clip.Colors.Encoding(height));
        return clip.Colors with
        {
            Matrix = (same ? clip.Colors.Matrix : null) ?? matrix,
            FullRange = ColorTags.IsFull(encoding),
        };
    }

    private static string Option(string key, string? tag) => KnownTags.Contains(tag) ? $":{key}={tag}" : "";

    private bool CanCopy(SoundTrack track) => container.CopiedSound.Contains(track.Codec)
        && (container.HasTimeStamps || Math.Abs(track.Start - clip.Sound!.VideoStart) < SyncTolerance);

    private string Filter(ColorTags colors, bool fields)
    {
        if (container.IsGif)
        {
            // Browsers ignore a GIF's pixel aspect.
            string square = $"scale=round(iw*{clip.PixelAspect}):ih,setsar=1,{GifFilter}";
            return clip.Rate.Value > MaxGifRate ? $"fps={MaxGifRate}:eof_action=pass,{square}" : square;
        }

        // By default setsar rounds to a fraction of two-digit numbers.
        string aspect = $"setsar={clip.PixelAspect}:max={ushort.MaxValue}";

        // The tags go on the frames, because FFmpeg 7.1 and later ignore some of the output options for them.
        return $"{aspect},setparams=range={(colors.FullRange == true ? "pc" : "tv")}"
            + Option("colorspace", colors.Matrix)
            + Option("color_primaries", colors.Primaries)
            + Option("color_trc", colors.Transfer)
            + (!fields ? "" : clip.Fields == FieldOrder.TopFirst ? ":field_mode=tff" : ":field_mode=bff");
    }
}
