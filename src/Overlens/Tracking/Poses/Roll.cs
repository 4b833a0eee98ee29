namespace Overlens.Tracking.Poses;

/// <summary>What all kinds of tracking have to say of one frame.</summary>
internal sealed class Roll
{
    /// <summary>
    /// Frames for which a marker that has vanished is kept: a blink of glare or blur, but no visible ghost.
    /// </summary>
    public const int HoldFrames = 3;

    /// <summary>What was measured, which comes before any pose.</summary>
    public List<FlatSight> Sights { get; } = new(16);

    public List<Marker> Markers { get; } = new(16);

    /// <summary>Those that came with the frame.</summary>
    public List<Marker> Found { get; } = new(16);

    /// <summary>Those that went with it, as last seen.</summary>
    public List<Marker> Lost { get; } = new(16);

    public void Clear()
    {
        Sights.Clear();
        Markers.Clear();
        Found.Clear();
        Lost.Clear();
    }

    public void Add(in Marker marker, bool isNew)
    {
        Markers.Add(marker);
        if (isNew)
            Found.Add(marker);
    }
}
