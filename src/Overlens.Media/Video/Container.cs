namespace Overlens.Media.Video;

/// <summary>A kind of video file that we write, and the codecs that go into it.</summary>
/// <param name="Extension">In lower case, with its dot.</param>
/// <param name="Muxer">FFmpeg's name for the container.</param>
/// <param name="Encoder">The video encoder.</param>
/// <param name="Options">Options of the encoder and the muxer.</param>
/// <param name="SoundEncoder">For sound that can't be copied. Null where the container holds none.</param>
/// <param name="CopiedSound">Sound codecs that players expect in this container.</param>
internal sealed record Container(
    string Extension, string Muxer, string Encoder, string[] Options, string? SoundEncoder, string[] CopiedSound)
{
    public const string H264 = "libx264";

    /// <summary>At 18 the loss is hard to see, and veryfast is the quickest preset with compact files.</summary>
    private static readonly string[] H264Options = ["-crf", "18", "-preset", "veryfast"];

    /// <summary>With the index first, a browser starts to play before it has the whole file.</summary>
    private static readonly string[] Mp4Options = [.. H264Options, "-movflags", "+faststart"];

    /// <summary>VP9's defaults encode only a few frames a second.</summary>
    private static readonly string[] Vp9Options =
        ["-crf", "24", "-b:v", "0", "-deadline", "realtime", "-cpu-used", "6", "-row-mt", "1"];

    private static readonly string[] Mp4Sound = ["aac", "mp3", "ac3", "eac3", "alac"];
    private static readonly string[] Pcm = ["pcm_s16le", "pcm_s24le", "pcm_s16be", "pcm_s24be"];

    public static Container[] All { get; } =
    [
        new(".mp4", "mp4", H264, Mp4Options, "aac", Mp4Sound),
        new(".m4v", "mp4", H264, Mp4Options, "aac", Mp4Sound),
        new(".mov", "mov", H264, Mp4Options, "aac", [.. Mp4Sound, .. Pcm]),
        new(".mkv", "matroska", H264, H264Options, "aac", [
            .. Mp4Sound, .. Pcm, "opus", "vorbis", "flac", "dts", "mp2",
        ]),
        new(".webm", "webm", "libvpx-vp9", Vp9Options, "libopus", ["opus", "vorbis"]),

        // AVI has no time stamps, so it can't say that frames are stored out of order.
        new(".avi", "avi", H264, [.. H264Options, "-bf", "0"], "pcm_s16le", ["mp3", "mp2", "ac3", "pcm_s16le"]),
        new(".gif", "gif", "gif", [], null, []),
    ];

    public bool IsGif => Muxer == "gif";

    /// <summary>Whether the muxer goes back to the file's start at the end, which a pipe can't do.</summary>
    public bool NeedsSeeking => Muxer is "mp4" or "mov";

    /// <summary>Whether sound can start at another time than the picture.</summary>
    public bool HasTimeStamps => Muxer != "avi";
}
