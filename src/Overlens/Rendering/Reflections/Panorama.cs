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

    [MethodImpl(Kernel)]
    public void Look<TWidth>(in Vector3Wide<TWidth> direction, float spread, out Vector3Wide<TWidth> color)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> level = direction.X.MulAdd(direction.X, direction.Z * direction.Z).Sqrt();
        TextureSampler.SampleAt(
            _map, direction.X.Atan2(direction.Z).MulAdd(1 / MathF.Tau, 0.5f),
            direction.Y.Atan2(level).MulAdd(1 / MathF.PI, 0.5f),
            MathF.Log2(spread * _map.Texture.Levels[0].Height / MathF.PI), level >= 0, out Texel<TWidth> texel);
        color = texel.Color;
    }
}
