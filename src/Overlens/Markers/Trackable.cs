namespace Overlens.Markers;

/// <summary>Something that a tracker can look for: a <see cref="MarkerFamily"/> or a <see cref="Board"/>.</summary>
public abstract class Trackable
{
    private protected Trackable(string name) => Name = name;

    /// <summary>The name that it carries when it is found.</summary>
    public string Name { get; }

    /// <summary>How many ids it has. They start at 0.</summary>
    public abstract int Count { get; }

    /// <inheritdoc/>
    public override string ToString() => Name;
}
