using Overlens.Imaging;

namespace Overlens.Scenes;

/// <summary>How a surface looks.</summary>
public abstract class Material : Element
{
    internal static readonly FieldSpec<Color> ColorField =
        FieldSpec.Color("color", new(0.8f, 0.8f, 0.8f), "The surface's own colour.");

    private readonly Surface _surface = new();
    private bool _filled;

    private protected Material(ElementType type)
        : base(type)
    {
    }

    /// <summary>The surface's own colour.</summary>
    public Color Color { get => Read(ColorField); set => Write(ColorField, value); }

    /// <summary>The node that it was last given to, so that a message can say which material is meant.</summary>
    internal Node? Wearer { get; set; }

    internal override string Title =>
        Wearer is null ? FieldAddresses.Material : $"{Wearer.Title}.{FieldAddresses.Material}";

    /// <summary>The colour as a factor: the default, light grey, stands for no tint at all.</summary>
    private protected Color Tint => Color == ColorField.Default ? new(1, 1, 1) : Color;

    internal Surface Resolve()
    {
        if (!_filled)
            Fill(_surface);
        _filled = true;
        return _surface;
    }

    /// <inheritdoc/>
    protected override void OnChanged(FieldSpec spec) => _filled = false;

    /// <summary>Brings the surface up to date with the fields. Animated ones have this called in every frame.</summary>
    private protected abstract void Fill(Surface surface);
}

/// <summary>A material that can have a texture and an outline, and be translucent.</summary>
public abstract class PaintedMaterial : Material
{
    private static readonly FieldSpec<double> OpacityField =
        FieldSpec.Number("opacity", 1, 0, 1, "How much it covers.");

    private static readonly FieldSpec<Texture?> TextureField =
        new("texture", FieldKind.Picture, null, "An image file. The colour tints it, unless that is the default.");

    private static readonly FieldSpec<bool> RepeatField =
        FieldSpec.Flag("repeat", false, "Whether the texture repeats where a mesh's coordinates leave it.");

    private static readonly FieldSpec<double> SilhouetteField =
        FieldSpec.Number("silhouette", 0, 0, 100, "The width of its outline in pixels.");
    private static readonly FieldSpec<double> CreaseField =
        FieldSpec.Number("crease", 0, 0, 100, "The width in pixels of lines on its sharp edges.");
    private static readonly FieldSpec<Color> InkField = FieldSpec.Color("ink", default, "The colour of those lines.");

    private protected static readonly FieldSpec[] PaintFields =
        [OpacityField, TextureField, RepeatField, SilhouetteField, CreaseField, InkField];

    private protected PaintedMaterial(ElementType type)
        : base(type)
    {
    }

    /// <summary>How much it covers, from 0 to 1.</summary>
    public double Opacity { get => Read(OpacityField); set => Write(OpacityField, value); }

    /// <summary>A picture on the surface, or null. The colour tints it, unless that is the default.</summary>
    public Texture? Texture { get => Read(TextureField); set => Write(TextureField, value); }

    /// <summary>Whether the texture repeats where a mesh's coordinates leave it. If not, its edge continues.</summary>
    public bool Repeat { get => Read(RepeatField); set => Write(RepeatField, value); }

    /// <summary>The width of its outline in pixels; 0 for none.</summary>
    public double Silhouette { get => Read(SilhouetteField); set => Write(SilhouetteField, value); }

    /// <summary>The width in pixels of lines on its sharp edges; 0 for none.</summary>
    public double Crease { get => Read(CreaseField); set => Write(CreaseField, value); }

    /// <summary>The colour of those lines.</summary>
    public Color Ink { get => Read(InkField); set => Write(InkField, value); }

    private protected override void Fill(Surface surface)
    {
        Color color = Texture is null ? Color : Tint;
        surface.Color = new(color.ToVector(), (float)Opacity);
        surface.Alpha = Opacity < 1 || Texture?.HasAlpha == true ? AlphaMode.Blend : AlphaMode.Opaque;
        Wrap wrap = Repeat ? Wrap.Repeat : Wrap.Clamp;
        if (surface.ColorMap?.Texture != Texture || surface.ColorMap?.WrapU != wrap)
            surface.ColorMap = Texture is null ? null : new(Texture, wrap, wrap);
        if (Silhouette + Crease == 0)
            surface.Outline = null;
        else if ((surface.Outline?.Silhouette, surface.Outline?.Crease, surface.Outline?.Color)
            != ((float)Silhouette, (float)Crease, Ink))
            surface.Outline = new((float)Silhouette, (float)Crease) { Color = Ink };
    }
}
