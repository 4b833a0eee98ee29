namespace Overlens.Markers;

/// <summary>A frame that an anchor can name, which no print marks: its pose comes from elsewhere.</summary>
internal sealed class Place : Trackable
{
    private Place(string name)
        : base(name)
    {
    }

    /// <summary>
    /// For a tracked camera: the frame of the patient's or the table's carrier, or the tracker's own.
    /// </summary>
    public static Place Base { get; } = new("base");

    /// <summary>For a tracked camera: the middle of the target that it was calibrated on.</summary>
    public static Place Target { get; } = new("target");

    /// <summary>A spot on the main plane of a room that is tracked.</summary>
    public static Place Ground { get; } = new("ground");

    public override int Count => 1;

    public static Place? Find(string name) => ((Place[])[Base, Target, Ground])
        .FirstOrDefault(place => place.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
}
