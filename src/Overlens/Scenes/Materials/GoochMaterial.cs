using Overlens.Imaging;
using Overlens.Styles;

namespace Overlens.Scenes;

/// <summary>Technical shading: cool on the side away from the first light, warm towards it, with a highlight.</summary>
public sealed class GoochMaterial() : PaintedMaterial(Descriptor)
{
    private static readonly GoochPaint Plain = new();

    private static readonly FieldSpec<Color> CoolField =
        FieldSpec.Color("cool", Plain.Cool, "The colour away from the light.");
    private static readonly FieldSpec<Color> WarmField =
        FieldSpec.Color("warm", Plain.Warm, "The colour towards the light.");
    private static readonly FieldSpec<double> OwnField =
        FieldSpec.Number("own", 0.45, 0, 2, "How much of its own colour is added to both.");

    internal static readonly ElementType Descriptor = ElementType.ForMaterial(
        "gooch", "From a cool colour to a warm one.", () => new GoochMaterial(),
        [.. PaintFields, CoolField, WarmField, OwnField]);

    /// <summary>The colour away from the light.</summary>
    public Color Cool { get => Read(CoolField); set => Write(CoolField, value); }

    /// <summary>The colour towards the light.</summary>
    public Color Warm { get => Read(WarmField); set => Write(WarmField, value); }

    /// <summary>How much of the material's own colour is added to both.</summary>
    public double Own { get => Read(OwnField); set => Write(OwnField, value); }

    private protected override void Fill(Surface surface)
    {
        base.Fill(surface);
        if (surface.Paint is not GoochPaint paint || (paint.Cool, paint.Warm, paint.Own) != (Cool, Warm, (float)Own))
            surface.Paint = new GoochPaint { Cool = Cool, Warm = Warm, Own = (float)Own };
    }
}
