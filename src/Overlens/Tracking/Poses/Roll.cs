namespace Overlens.Tracking.Poses;

/// <summary>What all kinds of tracking have to say of one frame.</summary>
internal sealed class Roll
{
    /// <summary>
    /// Frames for which a marker that has vanished is kept: a blink of glare or blur, but no visible ghost.
    /// </summary>
    public const int HoldFrames = 3;

    private readonly List<Marker> _before = new(16);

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

    /// <summary>Works out anew which came and went since the last call, after the list has been changed.</summary>
    public void Recount()
    {
        Found.Clear();
        Lost.Clear();
        Lost.AddRange(_before);
        _before.Clear();
        _before.AddRange(Markers);
        foreach (Marker marker in Markers)
        {
            int index = Lost.Count - 1;
            while (index >= 0 && (Lost[index].Id, Lost[index].Family) != (marker.Id, marker.Family))
                index--;
            if (index >= 0)
                Lost.RemoveAt(index);
            else
                Found.Add(marker);
        }
    }

    public void Add(in Marker marker, bool isNew)
    {
        Markers.Add(marker);
        if (isNew)
            Found.Add(marker);
    }
}
