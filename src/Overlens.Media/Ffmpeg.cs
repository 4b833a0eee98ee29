using Overlens.Media.Video;

namespace Overlens.Media;

/// <summary>
/// The ffmpeg and ffprobe programs, which read and write video. They are found on the PATH, unless the variable
/// OVERLENS_FFMPEG names ffmpeg or its folder.
/// </summary>
internal static class Ffmpeg
{
    /// <summary>The installed version, such as <c>7.1.1</c>. Null if either program is missing or won't run.</summary>
    public static string? Version() => FfmpegInstallation.Default.Version();
}
