using Overlens.Markers;

namespace Overlens.Tracking;

/// <summary>How a <see cref="Tracker"/> works. The defaults suit video.</summary>
public sealed record TrackerOptions
{
    /// <summary>Treats frames as unrelated stills: no search windows, smoothing or history.</summary>
    public bool Independent { get; init; }

    /// <summary>Also finds markers that are printed white on black.</summary>
    public bool WhiteOnBlack { get; init; }

    /// <summary>
    /// Where there is no lens, finds the focal length from tilted views as they come. Draw through
    /// <see cref="Tracker.EstimatedLens"/> then. Unrelated stills each have their own.
    /// </summary>
    public bool EstimateFocalLength { get; init; }

    /// <summary>
    /// Tracks the room too, in video. Markers are taken to stand still in it, and stay listed out of sight. With no
    /// markers it gives the camera's path at an arbitrary scale, and the place named <c>ground</c>.
    /// </summary>
    public bool World { get; init; }

    /// <summary>The most threads to work on, the caller's included; 0 for one a processor.</summary>
    public int Threads { get; init; }

    /// <summary>
    /// For finding out what was printed: track <see cref="MarkerFamily.SurveyNames"/>, then ask
    /// <see cref="Tracker.Advise"/>. It also notes markers that are white on black, and those that no family has.
    /// </summary>
    public bool Survey { get; init; }
}
