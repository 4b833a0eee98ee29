using Overlens.Imaging;
using Overlens.Media.Files;
using Overlens.Media.Pictures;

namespace Overlens.Media.Video;

/// <summary>
/// Reads a picture that Skia can't, such as TGA. It comes over as an uncompressed PNG, for which ffmpeg picks grey,
/// colour or alpha to fit.
/// </summary>
internal static class FfmpegStill
{
    public static Frame Load(string path, FfmpegInstallation ffmpeg)
    {
        using FfmpegProcess process = ffmpeg.Start("ffmpeg", path, [
            "-nostdin", "-max_pixels", $"{Frame.MaxPixels}", .. FfmpegInstallation.Input(path),
            "-frames:v", "1", "-vf", "format=gray|rgb24|rgba", "-c:v", "png", "-compression_level", "0",
            "-f", "image2pipe", "pipe:1",
        ]);
        using var png = new MemoryStream();
        process.Output.CopyTo(png);
        if (!process.Succeeds())
            throw process.ReadFailure(path);
        if (png.Length == 0 || process.Complained)
            throw InputFile.Damaged(path, process.Complained ? process.Reason : "it holds no picture");
        return SkiaDecoder.Decode(png.GetBuffer().AsSpan(0, (int)png.Length), path, WhiteLevel.AsStored);
    }
}
