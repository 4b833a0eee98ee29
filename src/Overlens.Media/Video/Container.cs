namespace Overlens.Media.Video;

/// <summary>A kind of video file that we write, and the codecs that go into it.</summary>
/// <param name="Extension">In lower case, with its dot.</param>
/// <param name="Muxer">FFmpeg's name for the container.</param>
/// <param name="Encoders">The video encoders, best first, since builds of FFmpeg leave some out.</param>
/// <param name="Options">Options that the container needs.</param>
/// <param name="SoundEncoder">For sound that can't be copied. Null where the container holds none.</param>
/// <param name="CopiedSound">Sound codecs that players expect in this container.</param>
internal sealed record Container(
    string Extension, string Muxer, VideoEncoder[] Encoders, string[] Options, string? SoundEncoder,
    string[] CopiedSound)
{
    /// <summary>With the index first, a browser starts to play before it has the whole file.</summary>
    private static readonly string[] Mp4Options = ["-movflags", "+faststart"];

    private static readonly VideoEncoder[] WithVp9 =
        [VideoEncoder.X264, VideoEncoder.OpenH264, VideoEncoder.Vp9, VideoEncoder.Mpeg4];

    private static readonly VideoEncoder[] WithoutVp9 = [VideoEncoder.X264, VideoEncoder.OpenH264, VideoEncoder.Mpeg4];

    private static readonly string[] Mp4Sound = ["aac", "mp3", "ac3", "eac3", "alac"];
    private static readonly string[] Pcm = ["pcm_s16le", "pcm_s24le", "pcm_s16be", "pcm_s24be"];

    public static Container Mp4 { get; } = new(".mp4", "mp4", WithVp9, Mp4Options, "aac", Mp4Sound);

    public static Container[] All { get; } =
    [
        Mp4,
        Mp4 with { Extension = ".m4v" },
        new(".mov", "mov", WithoutVp9, Mp4Options, "aac", [.. Mp4Sound, .. Pcm]),
        new(".mkv", "matroska", WithVp9, [], "aac", [
            .. Mp4Sound, .. Pcm, "opus", "vorbis", "flac", "dts", "mp2",
        ]),
        new(".webm", "webm", [VideoEncoder.Vp9], [], "libopus", ["opus", "vorbis"]),

        // AVI has no time stamps, so it can't say that frames are stored out of order.
        new(".avi", "avi", WithoutVp9, ["-bf", "0"], "pcm_s16le", ["mp3", "mp2", "ac3", "pcm_s16le"]),
        new(".gif", "gif", [VideoEncoder.Gif], [], null, []),
    ];

    public bool IsGif => Muxer == "gif";

    /// <summary>Whether the muxer goes back to the file's start at the end, which a pipe can't do.</summary>
    public bool NeedsSeeking => Muxer is "mp4" or "mov";

    /// <summary>Whether sound can start at another time than the picture.</summary>
    public bool HasTimeStamps => Muxer != "avi";
}
