using System.Globalization;
using System.Text.Json;
using Overlens.Imaging;
using Overlens.Media.Clips;
using Overlens.Media.Files;

namespace Overlens.Media.Video;

/// <summary>What ffprobe says about a file and its first video stream.</summary>
internal sealed class VideoProbe
{
    /// <summary>A stated rate within this share of the mean one is the camera's, and the rest is jitter.</summary>
    private const double RateTolerance = 0.02;

    /// <summary>A stated rate far above the mean and above this is the clock's tick, not a rate of pictures.</summary>
    private const double MaxPlausibleRate = 61;

    private const string Entries = "format=format_name,duration"
        + ":stream=index,codec_type,codec_name,width,height,pix_fmt,r_frame_rate,avg_frame_rate,start_time,duration,"
        + "nb_frames,color_range,color_space,color_primaries,color_transfer:stream_disposition=attached_pic"
        + ":stream_side_data=displaymatrix,dv_profile";

    private readonly JsonElement _format;
    private readonly JsonElement[] _streams;
    private readonly JsonElement _video;

    private VideoProbe(JsonElement report, string name)
    {
        _format = Member(report, "format");
        _streams = Member(report, "streams") is { ValueKind: JsonValueKind.Array } streams
            ? [.. streams.EnumerateArray().Where(stream => Number(stream, "index") >= 0)]
            : [];

        // Cover art is a video stream to FFmpeg, and so is a text file, which it can draw as a terminal would.
        _video = Array.Find(
            _streams, s => Text(s, "codec_type") == "video" && Text(s, "disposition", "attached_pic") != "1");
        if (_video.ValueKind == JsonValueKind.Undefined || Text(_format, "format_name") is "tty" or "bin")
            throw new InputException($"{name} holds no video. Give a video, a picture or a folder of pictures.");
        InputFile.CheckSize(name, Width, Height);
    }

    public int StreamIndex => Index(_video);

    /// <summary>The stored width, before any rotation.</summary>
    public int Width => (int)(Number(_video, "width") ?? 0);

    /// <summary>The stored height, before any rotation.</summary>
    public int Height => (int)(Number(_video, "height") ?? 0);

    public string PixelFormat => Text(_video, "pix_fmt") ?? "yuv420p";

    public string? Codec => Text(_video, "codec_name");

    /// <summary>What its rotation flag does to the picture; null for an angle that is no quarter turn.</summary>
    public PictureTurn? Turn => SideData("displaymatrix") is { } matrix ? DisplayMatrix.Turn(matrix) : PictureTurn.None;

    /// <summary>Profile 5 has colours of its own, and none that a player without Dolby Vision could show.</summary>
    public bool IsDolbyVisionOnly => SideData("dv_profile") == "5";

    public bool IsStill => Text(_format, "format_name") is { } format
        && (format == "image2" || format.EndsWith("_pipe", StringComparison.Ordinal));

    public double? Duration => Number(_video, "duration") ?? Number(_format, "duration");

    public ColorTags Colors => new(
        Tag("color_space"),
        Tag("color_range") is { } range ? range == "pc" : null,
        Tag("color_primaries"),
        Tag("color_transfer"));

    public Ratio Rate => ChooseRate(Ratio.Parse(Text(_video, "r_frame_rate")), MeanRate);

    /// <summary>Newer FFmpegs round a GIF's mean delay to hundredths, which makes 33.3 of 30 frames a second.</summary>
    private Ratio? MeanRate =>
        Codec == "gif" && Number(_video, "nb_frames") / Duration is >= Ratio.MinRate and <= Ratio.MaxRate and var rate
            ? Ratio.FromRate(rate)
            : Ratio.Parse(Text(_video, "avg_frame_rate"));

    public static VideoProbe Run(string path, FfmpegInstallation ffmpeg)
    {
        using FfmpegProcess process = ffmpeg.Start(
            "ffprobe", path, ["-show_entries", Entries, "-of", "json", .. FfmpegInstallation.Input(path)]);
        string report = process.ReadText();
        return process.Succeeds() ? Parse(report, path) : throw process.ReadFailure(path);
    }

    public static VideoProbe Parse(string report, string name)
    {
        try
        {
            // Half of a surrogate pair would fail only when it is read, and nothing that is used here has one.
            return new(JsonElement.Parse(report.Replace("\\ud", "\\u0", StringComparison.OrdinalIgnoreCase)), name);
        }
        catch (JsonException e)
        {
            throw new InputException(
                $"What ffprobe says about {name} can't be read. Check the file, and that FFmpeg works.", e);
        }
    }

    /// <summary>
    /// The even rate to read a clip at. The stated rate fits all its time stamps, so it loses no frame of a variable
    /// clip, but it may count the fields of interlaced video or the ticks of a clock.
    /// </summary>
    public static Ratio ChooseRate(Ratio? stated, Ratio? mean)
    {
        if (stated is not { } grid || mean is not { } average)
            return stated ?? mean ?? Ratio.DefaultRate;
        double times = grid.Value / average.Value;
        bool fits = Math.Abs(times - 1) < RateTolerance
            || (times > 1 && grid.Value < MaxPlausibleRate && Math.Abs(times / 2 - 1) > RateTolerance);
        return fits ? grid : Ratio.FromRate(Math.Clamp(average.Value, Ratio.MinRate, Ratio.MaxRate));
    }

    /// <summary>Leaves out tracks that FFmpeg can't decode, such as an iPhone's spatial copy of its sound.</summary>
    public Sound? Sound(string path)
    {
        SoundTrack[] tracks = [..
            from stream in _streams
            let codec = Text(stream, "codec_name")
            where Text(stream, "codec_type") == "audio" && codec is not (null or "unknown" or "apple_apac")
            select new SoundTrack(Index(stream), codec, Number(stream, "start_time") ?? 0)];
        return tracks.Length == 0 ? null : new(RealPath.Full(path), Number(_video, "start_time") ?? 0, tracks);
    }

    private static string? Text(JsonElement element, params ReadOnlySpan<string> keys)
    {
        foreach (string key in keys)
            element = Member(element, key);
        return element.ValueKind == JsonValueKind.Undefined ? null : element.ToString();
    }

    private static JsonElement Member(JsonElement element, string key) =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(key, out JsonElement member)
            ? member
            : default;

    private static int Index(JsonElement stream) => (int)(Number(stream, "index") ?? 0);

    private static double? Number(JsonElement element, string key) =>
        double.TryParse(Text(element, key), CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;

    private string? SideData(string key) => Member(_video, "side_data_list") is { ValueKind: JsonValueKind.Array } list
        ? list.EnumerateArray().Select(entry => Text(entry, key)).FirstOrDefault(text => text is not null)
        : null;

    private string? Tag(string key) => Text(_video, key) is { } tag and not ("unknown" or "reserved") ? tag : null;
}
