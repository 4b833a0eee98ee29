using Overlens.Lenses;

namespace Overlens.Desktop;

/// <summary>How a <see cref="LiveSource"/> is opened. What is for another kind of source has no effect.</summary>
public sealed record LiveSourceOptions
{
    /// <summary>
    /// One of the camera's sizes, or null for a fluent mode: about 1920×1080 at 30 a second. Pictures are never scaled.
    /// </summary>
    public (int Width, int Height)? CameraSize { get; init; }

    /// <summary>One of the camera's rates in frames a second, or null to let Overlens choose.</summary>
    public double? CameraRate { get; init; }

    /// <summary>
    /// The camera's calibration, or null. Overlens then chooses among the modes of its shape, near its size.
    /// </summary>
    public Lens? CameraLens { get; init; }

    /// <summary>Whether Overlens chooses the camera's largest mode, however slow, in place of a fluent one.</summary>
    public bool PrefersLargest { get; init; }

    /// <summary>The frames a second at which a file plays; null for a video's own, and 30 for pictures.</summary>
    public double? FrameRate { get; init; }

    /// <summary>Whether a file plays over and over.</summary>
    public bool Loops { get; init; }

    /// <summary>Whether a camera or a stream that fails is opened again, twice a second until it is back.</summary>
    public bool Resumes { get; init; }
}
