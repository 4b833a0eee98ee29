using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Reflections;

/// <summary>
/// The frame, with the virtual things that are behind glass drawn on it, and the way from a direction into it.
/// </summary>
internal sealed class Backdrop
{
    /// <summary>The frame gives way to the cube over this share of its height.</summary>
    private const float RimShare = 0.04f;

    public TextureMap Picture { get; set; } = null!;

    public LensTable Lens { get; set; } = null!;

    public LitArea Area { get; set; }

    /// <summary>
    /// Whether the picture holds the virtual things alone, over nothing and with premultiplied colour, to go over a
    /// panorama.
    /// </summary>
    public bool IsClear { get; set; }

    /// <summary>Its colours in unit directions, premultiplied by how well they are inside it.</summary>
    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    public void Look<TWidth>(
        in Vector3Wide<TWidth> direction, in Wide<float, TWidth> spread,
        in Wide<float, TWidth> lanes, out Texel<TWidth> shown)
        where TWidth : unmanaged
    {
        LitArea area = Area;
        Lens.Locate(direction, out Wide<float, TWidth> u, out Wide<float, TWidth> v);
        Wide<float, TWidth> x = u.MulAdd(area.Size.X, -area.Center.X), y = v.MulAdd(area.Size.Y, -area.Center.Y);
        Wide<float, TWidth> inset =
            (u.Min(1 - u) * area.Size.X).Min(v.Min(1 - v) * area.Size.Y).Min(area.Radius - x.MulAdd(x, y * y).Sqrt());
        Wide<float, TWidth> inView = (inset * (1 / (RimShare * area.Size.Y))).Clamp(0, 1);
        TextureSampler.SampleAt(
            Picture, u, v, TextureSampler.Favoured((spread * (float)Lens.Lens.Intrinsics.Fx).Log2()),
            lanes & (inView > 0), out shown);
        (shown.Color, shown.Opacity) = (shown.Color * inView, IsClear ? shown.Opacity * inView : inView);
    }
}
