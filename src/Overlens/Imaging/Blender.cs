using Overlens.Simd;

namespace Overlens.Imaging;

/// <summary>
/// Lays premultiplied RGB over a frame's whole pixels. The overlay is converted to the frame's colours and not the
/// other way, so the video suffers no round trip.
/// </summary>
[method: MethodImpl(Inline)]
internal readonly struct Blender<TWidth>(in ColorTransform fromRgb)
    where TWidth : unmanaged
{
    private readonly Vector3Wide<TWidth> _red = fromRgb.Matrix.X.ToSingle() * 255;
    private readonly Vector3Wide<TWidth> _green = fromRgb.Matrix.Y.ToSingle() * 255;
    private readonly Vector3Wide<TWidth> _blue = fromRgb.Matrix.Z.ToSingle() * 255;
    private readonly Vector3Wide<TWidth> _black = fromRgb.Offset.ToSingle();

    /// <summary>The pixels under a colour and opacity of 0 to 1. Where the opacity is 0 they keep every bit.</summary>
    [MethodImpl(Inline)]
    public Wide<int, TWidth> Cover(Wide<int, TWidth> pixel, in Vector3Wide<TWidth> color, Wide<float, TWidth> opacity)
    {
        Vector3Wide<TWidth> over =
            _red.MulAdd(color.X, _green.MulAdd(color.Y, _blue.MulAdd(color.Z, _black * opacity)));

        // A picture may be translucent itself.
        Wide<float, TWidth> showing = pixel.Byte(3).ToFloats() * (1 - opacity) * (1 / 255f), total = showing + opacity;
        Vector3Wide<TWidth> mixed = Channels(pixel).MulAdd(showing, over) * (1 / total);
        Wide<int, TWidth> packed =
            Round(mixed.X) | (Round(mixed.Y) << 8) | (Round(mixed.Z) << 16) | (Round(total * 255) << 24);
        return (opacity > 0).As<int>().Select(packed, pixel);
    }

    /// <summary>The pixels under others that are premultiplied bytes: R, G, B, A from the lowest up.</summary>
    [MethodImpl(Inline)]
    public Wide<int, TWidth> Cover(Wide<int, TWidth> pixel, Wide<int, TWidth> over) =>
        Cover(pixel, Channels(over) * (1 / 255f), over.Byte(3).ToFloats() * (1 / 255f));

    [MethodImpl(Inline)]
    private static Vector3Wide<TWidth> Channels(Wide<int, TWidth> pixel) =>
        new(pixel.Byte(0).ToFloats(), pixel.Byte(1).ToFloats(), pixel.Byte(2).ToFloats());

    [MethodImpl(Inline)]
    private static Wide<int, TWidth> Round(Wide<float, TWidth> value) => (value + 0.5f).Truncate().Clamp(0, 255);
}
