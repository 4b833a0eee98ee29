namespace Overlens.Desktop;

/// <summary>A monitor or a projector of the desktop.</summary>
public sealed class OutputInfo
{
    internal OutputInfo(int number, string name, int width, int height, double rate, uint id) =>
        (Number, Name, Width, Height, Rate, Id) = (number, name, width, height, rate, id);

    /// <summary>Its place in the list, from 0.</summary>
    public int Number { get; }

    /// <summary>What the system calls it.</summary>
    public string Name { get; }

    /// <summary>Its width in true pixels, whatever the desktop's scaling.</summary>
    public int Width { get; }

    /// <summary>Its height in true pixels.</summary>
    public int Height { get; }

    /// <summary>Its refreshes a second; 0 if unknown.</summary>
    public double Rate { get; }

    /// <summary>SDL's number for it.</summary>
    internal uint Id { get; }

    /// <summary>
    /// Pixels to a point, the unit of windows' sizes and places: 2 on a Retina screen, the scaling on Wayland, and 1 on
    /// Windows and X.
    /// </summary>
    internal double Density { get; init; } = 1;

    /// <summary>The points that panels and docks leave to windows.</summary>
    internal (int Width, int Height) Room { get; init; }

    /// <summary>A line for a list: its number, name, size and rate.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Number}: {Name}, {Width}x{Height}")
        + (Rate > 0 ? FormattableString.Invariant($" at {Rate:0.##} Hz") : "");
}
