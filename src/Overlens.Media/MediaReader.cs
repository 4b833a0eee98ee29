using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media.Clips;
using Overlens.Media.Files;
using Overlens.Media.Pictures;
using Overlens.Media.Video;
using Overlens.Media.Y4m;
using Overlens.Pipeline;

namespace Overlens.Media;

/// <summary>The frames of a video, a picture, a folder of pictures or a Y4M stream, upright and evenly timed.</summary>
public abstract class MediaReader : FrameSource
{
    private const string StandardInput = "standard input";

    private protected MediaReader(string name, int width, int height, int? frameCount, Clip clip)
    {
        (Name, Width, Height, FrameCount, Clip) = (name, width, height, frameCount, clip);
        if (clip.Fields != FieldOrder.Progressive)
            Warn($"{name} is interlaced, so moving markers have ragged edges. FFmpeg's bwdif filter mends that.");
    }

    /// <summary>What to call the input in a message.</summary>
    public string Name { get; }

    /// <summary>The width of the first frame, once it is upright.</summary>
    public int Width { get; }

    /// <summary>The height of the first frame, once it is upright.</summary>
    public int Height { get; }

    /// <summary>Frames a second.</summary>
    public double FrameRate => Clip.Rate.Value;

    /// <summary>About how many frames there are, for a progress bar. Null where that can't be known.</summary>
    public int? FrameCount { get; }

    /// <summary>Whether the input is a single picture.</summary>
    public bool IsStill { get; private protected init; }

    /// <summary>
    /// What the user should hear about the input. Damage inside a video is added after its last frame.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; private protected set; } = [];

    /// <summary>The files that the frames come from, which no output should replace.</summary>
    public IReadOnlyList<string> Files => Clip.Inputs;

    internal Clip Clip { get; }

    /// <summary>Opens the input again from its start; null if it can be read only once.</summary>
    internal Func<MediaReader>? Reopen { get; private set; }

    /// <summary>The width once the pixels are square.</summary>
    public int ShownWidth => SquarePixels.Width(Width, Height, Clip.PixelAspect.Value);

    /// <summary>Opens an input, whose kind is told by its content.</summary>
    /// <param name="input">The path of a file or a folder, or <c>-</c> for Y4M on standard input.</param>
    /// <param name="framesPerSecond">
    /// The rate of pictures, 30 unless given. A video keeps its frames and is timed at this rate in place of its own.
    /// </param>
    /// <exception cref="InputException">The input is missing, empty, damaged, too large or of another kind.</exception>
    /// <exception cref="FfmpegMissingException">The input needs FFmpeg, which is not installed.</exception>
    public static MediaReader Open(string input, double? framesPerSecond = null) =>
        Open(input, framesPerSecond, FfmpegInstallation.Default);

    /// <summary>
    /// A camera file's lens for these frames as they are shown: resized, and turned as their rotation flag or EXIF
    /// turns them. Trackers and augmenters turn it further for a folder's pictures that lie another way.
    /// </summary>
    /// <param name="cameraFile">The calibration.</param>
    /// <param name="warn">Is told what had to be assumed, such as which way up the camera was calibrated.</param>
    /// <exception cref="InputException">The file can't be used, or is for pictures of another shape.</exception>
    public Lens LoadLens(string cameraFile, Action<string> warn) =>
        new TurnedFootage(Name, Width, Height, [.. Turns().Distinct()])
            .LensOf(new StoredCamera(cameraFile).Told(warn), warn);

    /// <summary>The frames as another lens would see them. Dispose this reader and the remap as before.</summary>
    public MediaReader Through(Remap remap) => new RemappedReader(this, remap);

    internal static MediaReader Open(string input, double? framesPerSecond, FfmpegInstallation ffmpeg)
    {
        MediaReader reader = OpenOnce(input, framesPerSecond, ffmpeg);
        reader.Reopen = input == "-" ? null : () => Open(input, framesPerSecond, ffmpeg);
        return reader;
    }

    private static MediaReader OpenOnce(string input, double? framesPerSecond, FfmpegInstallation ffmpeg)
    {
        Ratio? rate = framesPerSecond is { } given ? Ratio.FromRate(given) : null;
        if (input == "-")
            return OpenStandardInput(rate);
        if (Directory.Exists(input))
            return PictureReader.OfFolder(input, rate ?? Ratio.DefaultRate);

        FileStream? stream = InputFile.Open(input);
        try
        {
            // A pipe can be read only once, so there is no looking at it first.
            FileKind kind = stream.CanSeek ? FileSignature.Of(stream) : FileKind.Y4m;
            if (kind != FileKind.Y4m)
                return OpenFile(stream, input, kind, rate, ffmpeg);

            Y4mHeader header = Y4mHeader.Read(stream, input) ?? throw InputFile.Empty(input);
            if (header.Format is null && stream.CanSeek)
                return VideoReader.Open(input, VideoProbe.Run(input, ffmpeg), rate, ffmpeg);

            MediaReader reader = Y4mReader.Open(stream, input, header, rate, [input]);
            stream = null;
            return reader;
        }
        finally
        {
            stream?.Dispose();
        }
    }

    /// <summary>The turns of the frames, as far as they can be known before they are read.</summary>
    private protected virtual IEnumerable<PictureTurn> Turns() => Clip.Turn is { } turn ? [turn] : [];

    /// <summary>Makes a new list, since another thread may be reading the old one.</summary>
    private protected void Warn(string warning) => Warnings = [.. Warnings, warning];

    private static Y4mReader OpenStandardInput(Ratio? rate)
    {
        const string WayOut = "Pipe Y4M into it, as from: ffmpeg -i clip.mp4 -f yuv4mpegpipe -";
        if (!Console.IsInputRedirected)
            throw new InputException($"Standard input is a terminal. {WayOut}");

        Stream stream = Pipes.StandardInput();
        Y4mHeader header = Y4mHeader.Read(stream, StandardInput)
            ?? throw new InputException($"Standard input is empty. {WayOut}");

        // On Linux this link leads to the file that the shell redirected, if it was one.
        return Y4mReader.Open(stream, StandardInput, header, rate, OperatingSystem.IsLinux() ? ["/dev/stdin"] : []);
    }

    private static MediaReader OpenFile(
        Stream stream, string path, FileKind kind, Ratio? rate, FfmpegInstallation ffmpeg)
    {
        if (kind == FileKind.Heif)
            return PictureReader.OfStill(path, HeifDecoder.Load(path, ffmpeg), rate ?? Ratio.DefaultRate);
        if (kind == FileKind.Other && PictureFolder.HasPictureExtension(path) && !ContainerLength.IsKnown(stream))
            throw PictureDecoder.WrongKind(path, kind);

        // Motion JPEG starts as a photo does, and photos hold further JPEGs too, so only the name can tell.
        bool moves = kind == FileKind.Other
            || (kind == FileKind.Gif && SkiaDecoder.IsAnimated(path))
            || (kind == FileKind.Jpeg && Path.GetExtension(path).ToLowerInvariant() is ".mjpeg" or ".mjpg");
        if (!moves)
        {
            var still = PictureReader.OfFile(path, rate ?? Ratio.DefaultRate);
            if (kind == FileKind.WebP && SkiaDecoder.IsAnimated(path))
                still.Warn($"{path} is animated, but only its first picture is read. Convert it to a video for all.");
            if (kind == FileKind.Tiff && new TiffDirectory(stream, path).HasMorePages)
                still.Warn(
                    $"{path} has several pages, but only the first is read. Save them as a folder of files for all.");
            return still;
        }

        if (ContainerLength.IsCutOff(stream))
            throw InputFile.CutOff(path);
        VideoProbe probe = VideoProbe.Run(path, ffmpeg);

        // FFmpeg 5.1 reads these upside down, and nothing tells whether another version does.
        if (probe.Codec == "pfm")
            throw PictureDecoder.WrongKind(path, kind);
        return probe.IsStill && kind == FileKind.Other
            ? PictureReader.OfStill(path, FfmpegStill.Load(path, ffmpeg), rate ?? Ratio.DefaultRate)
            : VideoReader.Open(path, probe, rate, ffmpeg);
    }
}
