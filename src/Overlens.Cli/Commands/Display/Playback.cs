namespace Overlens.Cli.Commands;

/// <summary>
/// Moves a display's content along with the clock: a scene's animation, or a video at its rate and in a loop.
/// </summary>
internal sealed class Playback(ContentSource source)
{
    /// <summary>
    /// The most frames that are read for one that is shown. A video too slow to decode then slows, and the keys still
    /// work.
    /// </summary>
    private const int MostFramesAtOnce = 8;

    /// <summary>When the video's next frame is due, in seconds.</summary>
    private double _due = 1 / (source.Footage?.FrameRate ?? 1);

    /// <summary>Brings the content to so many seconds from the start. False if it is as it was.</summary>
    public bool Advance(double seconds)
    {
        if (source.Scene is { } scene)
        {
            scene.Advance(seconds);
            return true;
        }

        if (!source.IsVideo || seconds < _due)
            return false;
        for (int read = 0; _due <= seconds; read++)
        {
            if (!source.Next() && !source.Rewind())
                throw new InputException($"{source.Footage!.Name} can't be played again. Give a file, not a pipe.");
            _due = (read + 1 < MostFramesAtOnce ? _due : seconds) + 1 / source.Footage!.FrameRate;
        }

        return true;
    }
}
