using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Styles;

namespace Overlens.Scenes;

/// <summary>Flat bands of colour, by how squarely the surface faces the first light.</summary>
public sealed class ToonMaterial() : PaintedMaterial(Descriptor)
{
    private static readonly ToonPaint Plain = new();

    private static readonly FieldSpec<Color> HighlightField =
        FieldSpec.Color("highlight", Plain.Bands[0].Color, "The brightest band.");
    private static readonly FieldSpec<Color?> SecondField =
        new("second", FieldKind.Color, null, "The band below the colour's; half of that by default.");
    private static readonly FieldSpec<Color> ShadeField = FieldSpec.Color("shade", default, "What is below all bands.");
    private static readonly FieldSpec<Vec3> BandsField = new(
        "bands", FieldKind.Factors, new(0.98, 0.5, 0.25),
        "The cosines to the light above which the highlight, the colour and the second hold.");

    internal static readonly ElementType Descriptor = ElementType.ForMaterial(
        "toon", "Flat bands of colour.", () => new ToonMaterial(),
        [.. PaintFields, HighlightField, SecondField, ShadeField, BandsField]);

    /// <summary>The brightest band. The next has the material's colour.</summary>
    public Color Highlight { get => Read(HighlightField); set => Write(HighlightField, value); }

    /// <summary>The band below the colour's; null for half of that.</summary>
    public Color? Second { get => Read(SecondField); set => Write(SecondField, value); }

    /// <summary>What is below all bands.</summary>
    public Color Shade { get => Read(ShadeField); set => Write(ShadeField, value); }

    /// <summary>The cosines to the light above which the highlight, the colour and the second hold.</summary>
    public Vec3 Bands { get => Read(BandsField); set => Write(BandsField, value); }

    private protected override void Fill(Surface surface)
    {
        base.Fill(surface);
        ReadOnlySpan<ToonBand> bands = [new((float)Bands.X, Highlight), new((float)Bands.Y, default, 1),
            new((float)Bands.Z, Second ?? default, Second is null ? 0.5f : 0)];
        if (surface.Paint is not ToonPaint paint || paint.Shade.Color != Shade
            || !bands.SequenceEqual([paint.Bands[0], paint.Bands[1], paint.Bands[2]]))
            surface.Paint = new ToonPaint { Bands = [.. bands], Shade = new(0, Shade) };
    }
}
