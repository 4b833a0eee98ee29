using System.Numerics;
using Overlens.Geometry;

namespace Overlens.Scenes;

/// <summary>Turns its children steadily. The turn is also a field, <c>value</c>, for other nodes' rotations.</summary>
public sealed class Spin() : Node(Descriptor)
{
    private static readonly FieldSpec<Vec3> AxisField = FieldSpec.Vector("axis", new(0, 0, 1), "What it turns about.");

    private static readonly FieldSpec<double> SpeedField = FieldSpec.Number(
        "speed", 90, -FieldSpec.MaxMagnitude, FieldSpec.MaxMagnitude,
        "Degrees a second, anticlockwise as seen from the axis's tip.");

    private static readonly FieldSpec<Vec3> ValueField =
        FieldSpec.Rotation("value", "The turn at the scene's time.").AsOutput(AxisField, SpeedField);

    internal static readonly ElementType Descriptor =
        ElementType.ForNode(
            "spin", "Turns its children steadily.", () => new Spin(), AxisField, SpeedField, ValueField);

    private double _time;

    /// <summary>What it turns about, of any length.</summary>
    public Vec3 Axis { get => Read(AxisField); set => Write(AxisField, value); }

    /// <summary>Degrees a second, anticlockwise as seen from the axis's tip.</summary>
    public double Speed { get => Read(SpeedField); set => Write(SpeedField, value); }

    /// <summary>The turn at the scene's time, as an axis times an angle in radians.</summary>
    public Vec3 Value => Read(ValueField);

    internal override Matrix4x4 ParentFromNode => new Pose(Value, default).ToMatrix() * base.ParentFromNode;

    internal override (FieldSpec Spec, string Problem)? FindFault() =>
        Axis == default ? (AxisField, "an axis can't be all zeros. [0, 0, 1] stands on a marker.") : null;

    /// <inheritdoc/>
    protected override void OnTime(double seconds)
    {
        _time = seconds;
        Write(ValueField, Axis.Length > 0
            ? Axis.Normalized() * double.DegreesToRadians(Speed * seconds % 360)
            : default);
    }

    /// <inheritdoc/>
    protected override void OnChanged(FieldSpec spec)
    {
        if (spec == AxisField || spec == SpeedField)
            OnTime(_time);
    }
}
