using System.Diagnostics.CodeAnalysis;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Media.Files;
using Overlens.Media.Video;
using Overlens.Pipeline;

namespace Overlens.Desktop;

/// <summary>
/// A camera, or a stream, pipe or file that behaves like one. It is read on a thread of its own and the newest frame
/// wins, so a slow reader misses frames but delay does not build up. Frames are timed by when they are taken.
/// </summary>
public sealed class LiveSource : FrameSource
{
    /// <summary>
    /// Between attempts to get a camera or a stream back: soon enough for a person who has just plugged it in.
    /// </summary>
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource _closing;
    private readonly ResumingSource? _resuming;

    /// <summary>Cameras and streams know when they have been silent for too long. Pipes don't.</summary>
    private readonly bool _watchesItself;
    private readonly MediaReader? _media;
    private bool _isDisposed;

    private LiveSource(Func<CancellationToken, Opened> open, CancellationToken cancellationToken)
    {
        _closing = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        Opened opened;
        try
        {
            opened = open(_closing.Token);
        }
        catch
        {
            _closing.Dispose();
            throw;
        }

        (Name, Width, Height) = (opened.Name, opened.Width, opened.Height);
        (ShownSize, Warnings) = ((opened.Media?.ShownWidth ?? Width, Height), opened.Media?.Warnings ?? []);
        (CameraMode, _watchesItself) = ((opened.Frames as Camera)?.Mode, opened.Media is null);
        _media = opened.Media;
        _resuming = opened.Reopen is null ? null : new(opened.Frames, opened.Reopen, RetryPause, _closing.Token);
        Frames = new(Name, _resuming ?? opened.Frames, opened.IsPaced);
    }

    /// <summary>What to call it in a message. A URL's password and query are left out.</summary>
    public string Name { get; }

    /// <summary>The width of the first frame.</summary>
    public int Width { get; }

    /// <summary>The height of the first frame.</summary>
    public int Height { get; }

    /// <summary>The mode that a camera was opened in; null for any other source.</summary>
    public CameraMode? CameraMode { get; }

    /// <summary>What the user should hear about the input, as it was opened.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// Why no frames come for now from a source that <see cref="LiveSourceOptions.Resumes"/>; null while they do. Any
    /// thread may ask.
    /// </summary>
    public string? Outage => _resuming?.Outage;

    /// <summary>The size once the pixels are square.</summary>
    internal (int Width, int Height) ShownSize { get; }

    internal NewestFrames Frames { get; }

    /// <summary>The cameras that are connected.</summary>
    /// <exception cref="InputException">Cameras can't be used on this system.</exception>
    public static IReadOnlyList<CameraInfo> ListCameras() => Camera.List();

    /// <summary>Opens a camera.</summary>
    /// <param name="camera">Its number, its name, or a part of its name that fits no other.</param>
    /// <param name="options">Its mode, and whether it resumes; null for the defaults.</param>
    /// <param name="cancellationToken">Ends the frames.</param>
    /// <exception cref="InputException">There is no such camera or mode, or the camera is in use.</exception>
    public static LiveSource OpenCamera(
        string camera = "0", LiveSourceOptions? options = null, CancellationToken cancellationToken = default) =>
        new(closing => OfCamera(camera, options ?? new(), closing), cancellationToken);

    /// <summary>Opens a stream, a pipe or a file. A file plays at its own rate.</summary>
    /// <param name="input">A stream's URL, or what <see cref="MediaReader"/> opens.</param>
    /// <param name="options">Whether it loops or resumes; null for the defaults.</param>
    /// <param name="cancellationToken">Breaks off any wait for a stream, now or later.</param>
    /// <exception cref="InputException">The input is missing, damaged or of another kind.</exception>
    /// <exception cref="FfmpegMissingException">The input needs FFmpeg, which is not installed.</exception>
    public static LiveSource Open(
        string input, LiveSourceOptions? options = null, CancellationToken cancellationToken = default) =>
        new(
            closing => NetworkReader.IsUrl(input)
                ? OfStream(input, options ?? new(), closing)
                : OfMedia(input, options ?? new()),
            cancellationToken);

    /// <inheritdoc cref="MediaReader.LoadLens"/>
    public Lens LoadLens(string cameraFile, Action<string> warn) =>
        _media?.LoadLens(cameraFile, warn) ?? CameraFile.Load(cameraFile, Width, Height, warn);

    /// <summary>Waits for a frame that has not been read yet, through any <see cref="Outage"/>.</summary>
    /// <inheritdoc/>
    /// <exception cref="IOException">The pictures have stopped, and the source does not resume.</exception>
    public override bool Read([NotNullWhen(true)] ref Frame? frame) =>
        _watchesItself ? Frames.TryRead(ref frame, Timeout.InfiniteTimeSpan) : Frames.Read(ref frame);

    /// <inheritdoc/>
    protected override void Dispose(bool disposing)
    {
        if (!_isDisposed)
        {
            _isDisposed = true;
            _closing.Cancel();
            Frames.Dispose();
            _closing.Dispose();
        }

        base.Dispose(disposing);
    }

    private static Opened OfCamera(string choice, LiveSourceOptions options, CancellationToken closing)
    {
        var camera = new Camera(choice, options, closing);
        return new(camera.Name, camera.Mode.Width, camera.Mode.Height, camera)
        {
            Reopen = options.Resumes ? camera.Reopen : null,
        };
    }

    private static Opened OfStream(string url, LiveSourceOptions options, CancellationToken closing)
    {
        NetworkReader stream = NetworkReader.Open(url, closing);
        return new(stream.Name, stream.Width, stream.Height, stream)
        {
            Reopen = options.Resumes ? () => NetworkReader.Open(url, closing) : null,
        };
    }

    private static Opened OfMedia(string input, LiveSourceOptions options)
    {
        MediaReader OpenReader() => MediaReader.Open(input, options.FrameRate);
        MediaReader reader = OpenReader();
        bool isFile = input != "-" && !SpecialFile.Is(RealPath.Full(input));
        FrameSource frames = isFile && options.Loops ? new LoopedFile(reader, OpenReader) : reader;
        return new(reader.Name, reader.Width, reader.Height, frames) { Media = reader, IsPaced = isFile };
    }

    private sealed record Opened(string Name, int Width, int Height, FrameSource Frames)
    {
        /// <summary>Null unless it is to be opened again when it fails.</summary>
        public Func<FrameSource>? Reopen { get; init; }

        /// <summary>Null for a camera or a stream.</summary>
        public MediaReader? Media { get; init; }

        public bool IsPaced { get; init; }
    }
}
