namespace Overlens.Scenes;

/// <summary>
/// Solid glass. Its colour is what is left of white light after about the object's own thickness, unless it is the
/// default.
/// </summary>
public sealed class GlassMaterial() : PolishedMaterial(Descriptor)
{
    private static readonly FieldSpec<double> IorField = FieldSpec.Number("ior", 1.5, 1, 4, "The index of refraction.");
    private static readonly FieldSpec<bool> FresnelField =
        FieldSpec.Flag("fresnel", true, "Whether it also mirrors, the more the flatter it is seen.");
    private static readonly FieldSpec<double> DispersionField =
        FieldSpec.Number("dispersion", 0, 0, 0.5, "How much higher the index is for blue than for red.");

    internal static readonly ElementType Descriptor = ElementType.ForMaterial(
        "glass", "Bends the video or the environment.", () => new GlassMaterial(), RoughnessField, IorField,
        FresnelField, DispersionField);

    /// <summary>The index of refraction: 1.33 for water, 1.5 for glass, 2.4 for diamond.</summary>
    public double Ior { get => Read(IorField); set => Write(IorField, value); }

    /// <summary>Whether it also mirrors, the more the flatter it is seen.</summary>
    public bool Fresnel { get => Read(FresnelField); set => Write(FresnelField, value); }

    /// <summary>How much higher the index is for blue than for red: 0.01 for window glass, 0.04 for diamond.</summary>
    public double Dispersion { get => Read(DispersionField); set => Write(DispersionField, value); }

    private protected override void Fill(Surface surface)
    {
        base.Fill(surface);
        (surface.Kind, surface.Ior, surface.Fresnel, surface.Dispersion) =
            (SurfaceKind.Glass, (float)Ior, Fresnel, (float)Dispersion);
    }
}
