using System.Numerics;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Software;

/// <summary>The colour of a surface, lane by lane. Light is added up on the squares of encoded values.</summary>
internal static class Shading
{
    private const float KeyLight = 0.75f, SkyLight = 0.36f, GroundLight = 0.14f, Highlight = 0.25f;

    /// <summary>The light comes from above what the object stands on, and from over the viewer's left shoulder.</summary>
    private static readonly Vector3 Shoulder = new(-0.55f, -0.45f, -0.35f);

    [MethodImpl(Kernel)]
    public static void Shade<TWidth>(in Draw draw, in Vector3Wide<TWidth> ray, in Vector3Wide<TWidth> normal, out Vector3Wide<TWidth> color)
        where TWidth : unmanaged
    {
        Vector3 own = draw.Material.Color.ToVector();
        if (draw.Material is UnlitMaterial)
        {
            color = own;
            return;
        }

        Vector3Wide<TWidth> light = Vector3.Normalize(draw.Up + Shoulder), unit = normal.Normalized();
        Wide<float, TWidth> direct = unit.Dot(light).Max(0), gloss = unit.Dot((light - ray).Normalized()).Max(0);
        for (int squaring = 0; squaring < 6; squaring++)
            gloss *= gloss;
        Wide<float, TWidth> diffuse = direct.MulAdd(
            KeyLight, unit.Dot(draw.Up).MulAdd((SkyLight - GroundLight) / 2, (SkyLight + GroundLight) / 2));
        Wide<float, TWidth> white = gloss * direct * Highlight;
        Vector3Wide<TWidth> sum = ((Vector3Wide<TWidth>)(own * own)).MulAdd(diffuse, new(white, white, white));
        color = new(sum.X.Min(1).Sqrt(), sum.Y.Min(1).Sqrt(), sum.Z.Min(1).Sqrt());
    }
}
