using Overlens.Imaging;
using Overlens.Media.Files;
using Overlens.Media.Pictures;
using SkiaSharp;

namespace Overlens.Media.Video;

/// <summary>
/// Reads a picture that Skia can't, such as TGA. It comes over as an uncompressed PNG, for which ffmpeg picks grey,
/// colour or alpha to fit.
/// </summary>
internal static class FfmpegStill
{
    public static Frame Load(string path, FfmpegInstallation ffmpeg) =>
        Load(path, ffmpeg, [], ["-vf", "format=gray|rgb24|rgba"], null);

    /// <summary>With options for the input and the output, and a turn to give the result.</summary>
    public static Frame Load(
        string path, FfmpegInstallation ffmpeg, string[] input, string[] output, SKEncodedOrigin? origin)
    {
        using FfmpegProcess process = ffmpeg.Start("ffmpeg", path, [
            "-nostdin", "-max_pixels", $"{Frame.MaxPixels}", .. input, .. FfmpegInstallation.Input(path),
            "-frames:v", "1", .. output, "-c:v", "png", "-compression_level", "0",
            "-f", "image2pipe", "pipe:1",
        ]);
        using var png = new MemoryStream();
        process.Output.CopyTo(png);
        if (!process.Succeeds())
            throw process.ReadFailure(path);
        if (png.Length == 0 || process.Complained)
            throw InputFile.Damaged(path, process.Complained ? process.Reason : "it holds no picture");
        return SkiaDecoder.Decode(png.GetBuffer().AsSpan(0, (int)png.Length), path, WhiteLevel.AsStored, origin);
    }
}
