using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Media.Video;
using Overlens.Styles;

namespace Overlens.Desktop;

/// <summary>
/// The files that a live window saves, numbered so that none replaces another. Each action gives what to tell the
/// user.
/// </summary>
/// <param name="folder">Where they go. It is made when the first is saved.</param>
/// <param name="saved">Is given the path of each.</param>
/// <param name="warn">Hears of a recording that fails while it runs.</param>
internal sealed class LiveOutputs(string folder, Action<string>? saved = null, Action<string>? warn = null)
    : IDisposable
{
    private const string NoPicture = "There is no picture yet.";

    private (Recorder Recorder, string Path)? _recording;
    private Frame? _shown;
    private double _time;

    public bool IsRecording => _recording is not null;

    /// <summary>
    /// Takes the picture that is shown at a time in seconds, and gives the news if a recording has ended.
    /// </summary>
    public string? Show(Frame picture, double time)
    {
        (_shown, _time) = (picture, time);
        if (_recording?.Recorder is not { } recorder)
            return null;
        if (!recorder.HasEnded && recorder.Size == (picture.Width, picture.Height))
        {
            recorder.Add(picture, time);
            return null;
        }

        try
        {
            return StopRecording();
        }
        catch (Exception error) when (error is InputException or IOException)
        {
            warn?.Invoke(error.Message);
            return error.Message;
        }
    }

    public string SaveScreenshot()
    {
        if (_shown is null)
            return NoPicture;
        using Frame opaque = _shown.ConvertTo(PixelFormat.Rgb24);
        string path = NewPath("screenshot", ".png");
        ImageFile.Save(opaque, path);
        return Saved(path);
    }

    public string SaveStyle(Style? style)
    {
        string path = NewPath("style", ".json");
        string? paper = null;
        if (style?.Paper is { } picture)
            ImageFile.Save(picture, paper = NewPath("paper", ".png"));
        WholeFile.Write(path, StyleWriter.Text(style ?? new(), Path.GetFileName(paper)));
        return Saved(path);
    }

    public string StartRecording()
    {
        if (_shown is null)
            return NoPicture;
        string path = NewPath("recording", FfmpegInstallation.Default.Version() is null ? ".y4m" : ".mp4");
        _recording = (new(MediaWriter.Create(path, Recorder.FrameRate), _shown), path);
        return $"Recording to {path}";
    }

    public string StopRecording()
    {
        (Recorder recorder, string path) = _recording!.Value;
        _recording = null;
        using (recorder)
        {
            // Stopped at once, it would else have no frame.
            if (recorder.Size == (_shown!.Width, _shown.Height))
                recorder.Add(_shown, _time);
            recorder.Complete();
        }

        return Saved(path);
    }

    /// <summary>Closes a recording so that it plays, whatever has ended the run.</summary>
    public void Dispose()
    {
        if (IsRecording)
            StopRecording();
    }

    private string Saved(string path)
    {
        saved?.Invoke(path);
        return $"Saved {path}";
    }

    private string NewPath(string kind, string extension)
    {
        if (folder.Length > 0)
            Directory.CreateDirectory(folder);
        return Enumerable.Range(1, int.MaxValue).Select(number => Path.Join(folder, $"{kind}-{number:000}{extension}"))
            .First(path => !Path.Exists(path));
    }
}
