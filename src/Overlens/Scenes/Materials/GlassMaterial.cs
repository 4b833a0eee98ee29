using Overlens.Rendering;

namespace Overlens.Scenes;

/// <summary>A thin glossy shell, like a bulb's. Its two faces are parallel, so it doesn't bend the view.</summary>
internal sealed class GlassMaterial() : Material(Descriptor)
{
    public const string Warning = "Glass is drawn as a thin shell, without refraction.";

    /// <summary>The share of the light behind it that the tint takes at each wall: enough to be seen.</summary>
    private const float Tint = 0.15f;

    private const float Polish = 0.12f;

    private static readonly FieldSpec<double> IorField = FieldSpec.Number("ior", 1.5, 1, 4, "The index of refraction.");

    private static readonly FieldSpec<bool> FresnelField =
        FieldSpec.Flag("fresnel", true, "Whether the share of light that the index reflects is kept from passing.");

    public static readonly ElementType Descriptor = ElementType.ForMaterial(
        "glass", "A thin, glossy, tinted shell, without refraction.", () => new GlassMaterial(), IorField, FresnelField);

    private protected override void Fill(Surface surface)
    {
        double reflected = Read(FresnelField) ? Math.Pow((Read(IorField) - 1) / (Read(IorField) + 1), 2) : 0;
        (surface.Alpha, surface.Roughness) = (AlphaMode.Blend, Polish);
        surface.Color = new(Color.ToVector(), float.Lerp(Tint, 1, (float)reflected));
    }
}
