using Overlens.Media.Clips;
using Overlens.Media.Video;
using Overlens.Simd;

namespace Overlens.Media;

/// <summary>What this machine gives Overlens to work with.</summary>
public static class Installation
{
    /// <summary>The width of the registers that the kernels run at.</summary>
    public static int SimdBits => Dispatch.WidestBits;

    /// <summary>The version of Skia, which reads and writes pictures.</summary>
    public static string SkiaVersion => SkiaSharp.SkiaSharpVersion.Native.ToString();

    /// <summary>Runs FFmpeg to ask its version. Null if there is none, and so no video but Y4M.</summary>
    public static string? FfmpegVersion() => FfmpegInstallation.Default.Version();

    /// <summary>FFmpeg's name for the best encoder that it has for MP4, such as libx264. Null if it has none.</summary>
    public static string? Mp4Encoder() => FfmpegVersion() is null
        ? null
        : VideoEncoder.Choose(Container.Mp4.Encoders, FfmpegInstallation.Default, 1280, 720, Ratio.DefaultRate)?.Name;
}
