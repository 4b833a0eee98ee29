using Overlens.Media.Clips;
using Overlens.Media.Files;
using Overlens.Media.Pictures;
using Overlens.Media.Video;
using Overlens.Media.Y4m;
using Overlens.Pipeline;

namespace Overlens.Media;

/// <summary>
/// Makes the sink for an output: a video, a picture or Y4M by its extension, a folder of numbered PNG files where
/// there is none, or Y4M on standard output for <c>-</c>. Sinks take frames of any format.
/// </summary>
public static class MediaWriter
{
    /// <summary>
    /// An output with the sound, frame rate, colour tags and pixel aspect of an input, which it won't overwrite,
    /// nor any of the other inputs.
    /// </summary>
    /// <exception cref="InputException">The output is the input, is of no known kind or can't be written.</exception>
    /// <exception cref="FfmpegMissingException">
    /// The output needs FFmpeg or an encoder that is not installed.
    /// </exception>
    public static FrameSink Create(string output, MediaReader like, params string[] otherInputs) =>
        Create(output, like.Clip with { Inputs = [.. like.Clip.Inputs, .. otherInputs] }, FfmpegInstallation.Default);

    /// <summary>An output without sound.</summary>
    /// <exception cref="InputException">The output is of no known kind or can't be written.</exception>
    /// <exception cref="FfmpegMissingException">
    /// The output needs FFmpeg or an encoder that is not installed.
    /// </exception>
    public static FrameSink Create(string output, double framesPerSecond) =>
        Create(output, new Clip(Ratio.FromRate(framesPerSecond)), FfmpegInstallation.Default);

    internal static FrameSink Create(string output, Clip clip, FfmpegInstallation ffmpeg)
    {
        if (output == "-")
        {
            return Console.IsOutputRedirected
                ? new Y4mSink(OutputStream.Standard(), "standard output", clip)
                : throw new InputException("Standard output is a terminal. Pipe it to a player, or name a file.");
        }

        string full = RealPath.Full(output), extension = Path.GetExtension(full).ToLowerInvariant();
        if (Directory.Exists(full) || Path.EndsInDirectorySeparator(full))
            return new FolderSink(output, clip.Inputs);
        if (extension == ".y4m" || (extension == "" && SpecialFile.Is(full)))
            return Y4mSink.ToFile(output, clip);
        if (extension == "")
            return new FolderSink(output, clip.Inputs);
        if (PictureEncoder.Extensions.Contains(extension))
            return new PictureSink(output, clip.Inputs);
        if (Container.All.FirstOrDefault(c => c.Extension == extension) is { } container)
            return new VideoSink(output, container, clip, ffmpeg);

        string[] known = [.. Container.All.Select(c => c.Extension), ".y4m", .. PictureEncoder.Extensions];
        throw new InputException(
            $"Can't write {output}: {extension} is no known kind of output. Use one of {string.Join(", ", known)}, "
            + "or end the name in / for a folder.");
    }
}
