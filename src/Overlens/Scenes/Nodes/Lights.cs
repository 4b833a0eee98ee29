using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Scenes;

/// <summary>Lights the things on its anchor's marker, or all things if it is under no anchor.</summary>
public abstract class LightSource : Node
{
    private protected static readonly FieldSpec<Color> ColorField =
        FieldSpec.Color("color", new(1, 1, 1), "The light's colour.");

    private protected static readonly FieldSpec<double> IntensityField = FieldSpec.Number(
        "intensity", 1, 0, FieldSpec.MaxMagnitude,
        "1 shows a white surface that faces it as white; for a point light, at one metre.");

    private protected static readonly FieldSpec<double> SoftnessField = FieldSpec.Number(
        "softness", 20, 0, 60, "How many degrees across it looks: 0 throws hard shadows, and the sun is 0.5.");

    private protected LightSource(ElementType type)
        : base(type)
    {
    }

    /// <summary>The light's colour.</summary>
    public Color Color { get => Read(ColorField); set => Write(ColorField, value); }

    /// <summary>1 shows a white surface that faces the light as white; for a point light, at one metre.</summary>
    public double Intensity { get => Read(IntensityField); set => Write(IntensityField, value); }

    /// <summary>How many degrees across it looks, from 0 for hard shadows to 60.</summary>
    public double Softness { get => Read(SoftnessField); set => Write(SoftnessField, value); }

    private protected float Angle => (float)(Softness * Math.PI / 180);

    /// <summary>The renderers take the square of an encoded value as linear.</summary>
    private protected Vector3 Power => Color.ToVector() * Color.ToVector() * (float)Intensity;

    /// <summary>The light in the camera's frame; null if it points nowhere.</summary>
    internal abstract Light? Shine(in Matrix4x4 cameraFromNode);
}

/// <summary>Parallel light, like the sun's.</summary>
public sealed class DirectionalLight() : LightSource(Descriptor)
{
    private static readonly FieldSpec<Vec3> DirectionField =
        FieldSpec.Vector("direction", new(0, 0, -1), "The way that the light travels.");

    internal static readonly ElementType Descriptor = ElementType.ForNode(
        "directionalLight", "Parallel light, like the sun's.",
            () => new DirectionalLight(), ColorField, IntensityField, DirectionField, SoftnessField);

    /// <summary>
    /// The way that the light travels, in the node's frame. The default is straight down onto a marker.
    /// </summary>
    public Vec3 Direction { get => Read(DirectionField); set => Write(DirectionField, value); }

    internal override Light? Shine(in Matrix4x4 cameraFromNode)
    {
        Vector3 towards = Vector3.Normalize(Vector3.TransformNormal(-Direction.ToSingle(), cameraFromNode));
        return float.IsFinite(Vector3.Sum(towards)) ? new(new(towards, 0), Power, Angle) : null;
    }

    internal override (FieldSpec Spec, string Problem)? FindFault() =>
        Direction == default
            ? (DirectionField, "a direction can't be all zeros. [0, 0, -1] is down onto a marker.")
            : null;
}

/// <summary>Light from the node's origin, which falls with the square of the distance.</summary>
public sealed class PointLight() : LightSource(Descriptor)
{
    internal static readonly ElementType Descriptor = ElementType.ForNode(
        "pointLight", "Light from its origin, which falls with the square of the distance.",
            () => new PointLight(), ColorField, IntensityField, SoftnessField);

    internal override Light? Shine(in Matrix4x4 cameraFromNode) =>
        new(new(cameraFromNode.Translation, 1), Power, Angle);
}
