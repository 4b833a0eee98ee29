using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Reflections;

/// <summary>
/// An equirectangular picture: direction (x, y, z) is at u = 0.5 + atan2(x, z) / 2π, v = 0.5 + asin(y) / π.
/// </summary>
internal readonly struct Panorama(Texture picture) : IDirectionColors
{
    private const int LargestFace = 1024;

    private static readonly ConditionalWeakTable<Texture, CubeMap> Cubes = [];

    private readonly TextureMap _map = new(picture, Wrap.Repeat, Wrap.Clamp);

    /// <summary>The panorama on a cube, made once.</summary>
    public static CubeMap CubeOf(Texture picture) => Cubes.GetValue(picture, static picture =>
    {
        int side = Math.Clamp(
            (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)picture.Levels[0].Width / 4), 32, LargestFace);
        var cube = new CubeMap(side);
        cube.Fill(new Panorama(picture), side);
        return cube;
    });

    /// <summary>Looks unit directions up in such a picture, blurred over some radians.</summary>
    [MethodImpl(Kernel)]
    public static void Sample<TWidth>(
        TextureMap map, in Vector3Wide<TWidth> direction, in Wide<float, TWidth> spread, in Wide<float, TWidth> lanes,
        out Texel<TWidth> texel)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> level = direction.X.MulAdd(direction.X, direction.Z * direction.Z).Sqrt();
        TextureSampler.SampleAt(
            map, direction.X.Atan2(direction.Z).MulAdd(1 / MathF.Tau, 0.5f),
            direction.Y.Atan2(level).MulAdd(1 / MathF.PI, 0.5f),
            (spread * (map.Texture.Levels[0].Height / MathF.PI)).Max(1).Log2(), lanes, out texel);
    }

    [MethodImpl(Kernel)]
    public void Look<TWidth>(in Vector3Wide<TWidth> direction, float spread, out Vector3Wide<TWidth> color)
        where TWidth : unmanaged
    {
        Sample(_map, direction, spread, direction.X > -2, out Texel<TWidth> texel);
        color = texel.Color;
    }
}
