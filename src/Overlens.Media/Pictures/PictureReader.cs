using System.Diagnostics.CodeAnalysis;
using Overlens.Imaging;
using Overlens.Media.Clips;
using Overlens.Media.Files;
using Overlens.Media.Video;

namespace Overlens.Media.Pictures;

/// <summary>One picture, or the pictures of a folder.</summary>
internal sealed class PictureReader : MediaReader
{
    private readonly string[] _paths;
    private readonly FfmpegInstallation _ffmpeg;
    private Frame? _first;
    private int _next;

    private PictureReader(string name, string[] paths, Frame first, Ratio rate, FfmpegInstallation ffmpeg)
        : base(name, first.Width, first.Height, paths.Length, new(rate) { Inputs = [name, .. paths] }) =>
        (_paths, _first, _ffmpeg) = (paths, first, ffmpeg);

    /// <summary>A reader of one picture, whose frame it takes over.</summary>
    public static PictureReader OfStill(string path, Frame picture, Ratio rate, FfmpegInstallation ffmpeg) =>
        new(path, [path], picture, rate, ffmpeg) { IsStill = true };

    public static PictureReader OfFolder(string path, Ratio rate, FfmpegInstallation ffmpeg)
    {
        (string[] pictures, string[] warnings) = PictureFolder.Scan(path);
        return new(path, pictures, Load(pictures[0], ffmpeg), rate, ffmpeg) { Warnings = warnings };
    }

    public static Frame Load(string path, FfmpegInstallation ffmpeg)
    {
        using FileStream stream = InputFile.Open(path);

        // Naming the format keeps ffmpeg from taking a % in the file's name for a pattern.
        return FileSignature.Of(stream) == FileKind.Tiff
            ? FfmpegStill.Load(path, ffmpeg, "-f", "tiff_pipe")
            : PictureDecoder.Decode(stream, path);
    }

    public override bool Read([NotNullWhen(true)] ref Frame? frame)
    {
        if (_next == _paths.Length)
            return false;

        Frame picture = Interlocked.Exchange(ref _first, null) ?? Load(_paths[_next], _ffmpeg);
        if (frame is not null
            && (frame.Width, frame.Height, frame.Format) == (picture.Width, picture.Height, picture.Format))
        {
            using (picture)
                picture.CopyTo(frame);
        }
        else
        {
            frame?.Dispose();
            frame = picture;
        }

        frame.Encoding = ColorTags.Untagged.Encoding(frame.Height);
        frame.Time = Clip.Rate.TimeOf(_next++);
        return true;
    }

    protected override void Dispose(bool disposing)
    {
        Interlocked.Exchange(ref _first, null)?.Dispose();
        base.Dispose(disposing);
    }
}
