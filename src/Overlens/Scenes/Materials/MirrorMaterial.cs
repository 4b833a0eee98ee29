namespace Overlens.Scenes;

/// <summary>A material that shows its surroundings: the video, or the scene's environment.</summary>
public abstract class PolishedMaterial : Material
{
    private protected static readonly FieldSpec<double> RoughnessField =
        FieldSpec.Number("roughness", 0, 0, 1, "How much it blurs what it shows.");

    private protected PolishedMaterial(ElementType type)
        : base(type)
    {
    }

    /// <summary>How much it blurs what it shows, from 0 to 1.</summary>
    public double Roughness { get => Read(RoughnessField); set => Write(RoughnessField, value); }

    private protected override void Fill(Surface surface) =>
        (surface.Color, surface.Roughness) = (new(Tint.ToVector(), 1), (float)Roughness);
}

/// <summary>Chrome. Its colour tints what it mirrors, unless that is the default.</summary>
public sealed class MirrorMaterial() : PolishedMaterial(Descriptor)
{
    internal static readonly ElementType Descriptor = ElementType.ForMaterial(
        "mirror", "Mirrors the video or the environment.", () => new MirrorMaterial(), RoughnessField);

    private protected override void Fill(Surface surface)
    {
        base.Fill(surface);
        surface.Kind = SurfaceKind.Mirror;
    }
}
