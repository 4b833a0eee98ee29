using System.Numerics;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Reflections;

/// <summary>
/// A lens's projection as a texture, for shaders, which know no lens. A unit direction d is looked up at
/// 0.5 + <see cref="Scale"/>·(d.x, d.y) / (1 + d.z). Red and green hold the high and low byte of the place across the
/// frame, blue and alpha of that down it; 0 to 65535 stand for half a frame before its start to half a frame after its
/// end.
/// </summary>
internal sealed class LensTable
{
    private const int Side = 129;

    /// <summary>The table reaches this much beyond the frame's rim, so that its own rim is outside the frame.</summary>
    private const double Overscan = 1.15;

    public LensTable(Lens lens)
    {
        Lens = lens;
        double reach = 0;
        for (int i = 0; i < 33 * 33; i++)
        {
            Vec3 ray = lens.Unproject(new(i % 33 * lens.Width / 32.0, i / 33 * lens.Height / 32.0));
            reach = double.MaxNumber(reach, Math.Min(Math.Max(Math.Abs(ray.X), Math.Abs(ray.Y)) / (1 + ray.Z), 3));
        }

        Scale = (float)(0.5 / (reach * Overscan));
        Map = new(new(Side, Side, reduced: false), Wrap.Clamp, Wrap.Clamp);
        for (int y = 0; y < Side; y++)
        {
            for (int x = 0; x < Side; x++)
            {
                Vec2 p = new Vec2((x + 0.5) / Side - 0.5, (y + 0.5) / Side - 0.5) * (1 / Scale);
                Vec2 pixel = lens.Project(new(2 * p.X, 2 * p.Y, 1 - p.Dot(p)));
                Vec2 place = pixel.IsFinite
                    ? new((pixel.X + 0.5) / lens.Width, (pixel.Y + 0.5) / lens.Height)
                    : p * (9 / p.Length);
                Map.Texture.Levels[0].Row(y)[x] = Encode(place.X) | Encode(place.Y) << 16;
            }
        }

        Map.Texture.Changed();
    }

    public Lens Lens { get; }

    public TextureMap Map { get; }

    public float Scale { get; }

    /// <summary>The place is the sum of a high and a low channel, from 0 to 1, times x and y, plus z.</summary>
    public static Vector3 Decoding => new(2 * 255 * 256 / 65535f, 2 * 255 / 65535f, -0.5f);

    /// <summary>Where unit directions are in the frame, from 0 to 1 across and down.</summary>
    [MethodImpl(Kernel)]
    public void Locate<TWidth>(in Vector3Wide<TWidth> direction, out Wide<float, TWidth> u, out Wide<float, TWidth> v)
        where TWidth : unmanaged
    {
        (Wide<float, TWidth> scale, Vector3 decoding) = (Scale / (1 + direction.Z).Max(1e-3f), Decoding);
        Texel<TWidth> place = default;
        TextureSampler.Add(
            Map.Texture.Levels[0], Map, direction.X.MulAdd(scale, 0.5f), direction.Y.MulAdd(scale, 0.5f), 1, ref place);
        u = place.Color.X.MulAdd(decoding.X, place.Color.Y.MulAdd(decoding.Y, decoding.Z));
        v = place.Color.Z.MulAdd(decoding.X, place.Opacity.MulAdd(decoding.Y, decoding.Z));
    }

    private static uint Encode(double place) =>
        System.Buffers.Binary.BinaryPrimitives.ReverseEndianness(
            (ushort)Math.Clamp((place + 0.5) / 2 * 65535 + 0.5, 0, 65535));
}
