using Overlens.Imaging;

namespace Overlens.Scenes;

/// <summary>Shaded by the light, as glTF's metal-rough material is.</summary>
public sealed class LitMaterial() : PaintedMaterial(Descriptor)
{
    private static readonly FieldSpec<double> MetallicField =
        FieldSpec.Number("metallic", 0, 0, 1, "0 for paint or plastic, 1 for bare metal.");
    private static readonly FieldSpec<double> RoughnessField =
        FieldSpec.Number("roughness", 0.45, 0, 1, "0 for polished, 1 for matt.");
    private static readonly FieldSpec<Color> EmissiveField =
        FieldSpec.Color("emissive", default, "The colour that it glows with.");

    internal static readonly ElementType Descriptor = ElementType.ForMaterial(
        "lit", "Shaded by the light.",
            () => new LitMaterial(), [.. PaintFields, MetallicField, RoughnessField, EmissiveField]);

    /// <summary>0 for paint or plastic, 1 for bare metal.</summary>
    public double Metallic { get => Read(MetallicField); set => Write(MetallicField, value); }

    /// <summary>From 0 for polished to 1 for matt.</summary>
    public double Roughness { get => Read(RoughnessField); set => Write(RoughnessField, value); }

    /// <summary>The colour that it glows with. It lights nothing else.</summary>
    public Color Emissive { get => Read(EmissiveField); set => Write(EmissiveField, value); }

    private protected override void Fill(Surface surface)
    {
        base.Fill(surface);
        (surface.Metallic, surface.Roughness, surface.Emissive) =
            ((float)Metallic, (float)Roughness, Emissive.ToVector());
    }
}
