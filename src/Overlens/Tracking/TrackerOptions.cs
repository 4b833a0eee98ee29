namespace Overlens.Tracking;

/// <summary>How a <see cref="Tracker"/> works. The defaults suit video.</summary>
public sealed record TrackerOptions
{
    /// <summary>Treats frames as unrelated stills: no search windows, smoothing or history.</summary>
    public bool Independent { get; init; }

    /// <summary>Also finds markers that are printed white on black.</summary>
    public bool WhiteOnBlack { get; init; }

    /// <summary>The most threads to work on, the caller's included; 0 for one a processor.</summary>
    public int Threads { get; init; }

    /// <summary>Also takes note of markers that are white on black, and of those that no family has.</summary>
    internal bool IsSurvey { get; init; }
}
