using System.Numerics;
using Overlens.Scenes;
using Overlens.Simd;
using Overlens.Styles;

namespace Overlens.Rendering.Software;

/// <summary>Toon and Gooch shading, by the stage's first light.</summary>
internal static class Ramps
{
    /// <summary>
    /// Gooch's highlight is the cosine to the mirrored light, squared this many times: the 32nd power.
    /// </summary>
    private const int HighlightSquarings = 5;

    [MethodImpl(Kernel)]
    public static void Apply<TWidth>(Paint paint, in Light light, ref Fragment<TWidth> f)
        where TWidth : unmanaged
    {
        Vector3Wide<TWidth> towards = f.Towards(light);
        Wide<float, TWidth> lit = f.Normal.Dot(towards), shaded = lit.Min(lit * f.Sunlit);
        if (paint is ToonPaint toon)
        {
            f.Color = toon.At(shaded.Max(0), f.Color).Min(Vector3.One);
            return;
        }

        Wide<float, TWidth> highlight = (towards.Dot(f.Ray) - lit * f.Normal.Dot(f.Ray) * 2).Max(0);
        for (int i = 0; i < HighlightSquarings; i++)
            highlight *= highlight;
        f.Color = (((GoochPaint)paint).At(shaded.MulAdd(0.5f, 0.5f), f.Color)
            + new Vector3Wide<TWidth>(highlight, highlight, highlight) * f.Sunlit)
            .Min(Vector3.One);
    }

    /// <summary>The ramp with a colour's mean in place of the light, as the filters have it.</summary>
    [MethodImpl(Kernel)]
    public static void Recolor<TWidth>(Paint paint, ref Vector3Wide<TWidth> color)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> mean = (color.X + color.Y + color.Z) * (1 / 3f);
        color = (paint is ToonPaint toon ? toon.At(mean, color) : ((GoochPaint)paint).At(mean, color)).Min(Vector3.One);
    }
}
