using Overlens.Displays;
using Overlens.Imaging;
using Overlens.Media.Clips;
using Overlens.Media.Files;
using Overlens.Media.Video;
using Overlens.Pipeline;

namespace Overlens.Media;

/// <summary>
/// What each projector must show, as files in a folder: NAME.png for a still or a scene, and NAME.mp4 with the sound
/// for a video. They are checked before the work starts, and put in place together after it.
/// </summary>
public sealed class ProjectorFiles : IDisposable
{
    private static readonly string[] PreviewNames = ["preview-corrected", "preview-uncorrected"];

    private readonly Display _display;
    private readonly DisplaySource _source;
    private readonly bool _preview;
    private readonly PendingFolder _folder;
    private readonly List<FrameSink> _sinks = [];
    private bool _spent;

    /// <summary>Checks that each file can be written. None appears before <see cref="Render"/>.</summary>
    /// <param name="display">The projectors.</param>
    /// <param name="source">What the viewer is to see. It stays the caller's.</param>
    /// <param name="folder">Where the files go. It is made if it is missing, and others in it stay.</param>
    /// <param name="preview">Whether to write what the viewer would see too, corrected and uncorrected.</param>
    /// <exception cref="InputException">
    /// A file can't be written or would replace an input, or a projector's name can't be a file's.
    /// </exception>
    /// <exception cref="FfmpegMissingException">The source is a video, and FFmpeg is not installed.</exception>
    public ProjectorFiles(Display display, DisplaySource source, string folder, bool preview = false)
    {
        (_display, _source, _preview) = (display, source, preview);
        string[] names = [.. display.Projectors.Select(projector => projector.Name), .. preview ? PreviewNames : []];
        if (Display.FaultInNames(names) is { } fault)
            throw new InputException($"Can't write {folder}: {fault}");
        Names = Array.ConvertAll(names, name => name + (source.IsVideo ? ".mp4" : ".png"));

        // Projectors have square pixels and whole frames, whatever the content has.
        Clip given = source.Clip;
        Clip clip = new(given.Rate) { Sound = given.Sound, Inputs = [.. given.Inputs, .. display.Files] };
        _folder = new(folder);
        try
        {
            foreach (string name in Names)
                _sinks.Add(MediaWriter.Create(Path.Join(folder, name), clip, FfmpegInstallation.Default));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The files' names in the folder: the projectors' in their order, and then the previews.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The most threads to draw the previews on; 0 for one a processor.</summary>
    public int Threads { get; init; }

    /// <summary>Draws a still, a scene at time 0 or every frame of a video, and puts the files in place.</summary>
    /// <param name="renderer">A renderer of the display, with its eye set.</param>
    /// <param name="progress">Called after each frame.</param>
    /// <param name="cancellation">Stops the work, of which nothing is kept.</param>
    /// <exception cref="IOException">Writing failed, as on a full disk.</exception>
    public void Render(DisplayRenderer renderer, Action? progress = null, CancellationToken cancellation = default)
    {
        if (_spent)
            throw new InvalidOperationException("These files have been rendered or disposed.");
        if (renderer.Display != _display)
            throw new ArgumentException("The renderer is of another display.", nameof(renderer));
        _spent = true;
        using RoomViews? room = _preview ? new(renderer, Threads) : null;
        _source.Rewind();
        do
        {
            cancellation.ThrowIfCancellationRequested();
            IReadOnlyList<Frame> frames = renderer.Render(_source.Content);
            for (int i = 0; i < frames.Count; i++)
                _sinks[i].Write(frames[i]);
            if (room is not null)
            {
                _sinks[^2].Write(room.LitBy(frames));
                _sinks[^1].Write(room.Uncorrected(_source.Content));
            }

            progress?.Invoke();
        }
        while (_source.Next());

        foreach (VideoSink video in _sinks.OfType<VideoSink>())
            video.Finish();
        _sinks.ForEach(sink => sink.Complete());
        _folder.Commit();
    }

    /// <summary>Leaves no trace of files that were not finished.</summary>
    public void Dispose()
    {
        _spent = true;
        _sinks.ForEach(sink => sink.Dispose());
        _sinks.Clear();
        _folder.Dispose();
    }
}
