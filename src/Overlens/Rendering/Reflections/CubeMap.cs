using System.Numerics;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Reflections;

/// <summary>A colour for every direction.</summary>
internal interface IDirectionColors
{
    /// <param name="direction">Unit vectors.</param>
    /// <param name="spread">The radians around each that its colour stands for.</param>
    /// <param name="color">Encoded, from 0 to 1.</param>
    void Look<TWidth>(in Vector3Wide<TWidth> direction, float spread, out Vector3Wide<TWidth> color)
        where TWidth : unmanaged;
}

/// <summary>
/// The six faces of a cube, one under the other in a texture: +x, -x, +y, -y, +z, -z. A face's outer texels lie on the
/// cube's edges at every level, so neighbours agree there and no seam shows. On the faces of the x axis, columns follow
/// y and rows z; on those of y, z and x; on those of z, x and y.
/// </summary>
internal sealed unsafe class CubeMap
{
    /// <summary>Texels along the faces of the coarsest level that is used.</summary>
    public const int CoarsestSide = 2;

    public CubeMap(int side)
    {
        Map = new(new(side, 6 * side), Wrap.Clamp, Wrap.Clamp);
        Coarsest = int.Log2(side / CoarsestSide);
    }

    public TextureMap Map { get; }

    /// <summary>The finest level that was filled.</summary>
    public int Finest { get; private set; }

    public int Coarsest { get; }

    /// <summary>The encoded mean colour of all directions.</summary>
    public Vector3 Mean { get; private set; }

    /// <summary>The radians of a texel of level 0 in the middle of a face.</summary>
    public float TexelAngle => 2f / Map.Texture.Levels[0].Width;

    /// <summary>The direction of a point of a face, whose coordinates run from -1 to 1.</summary>
    [MethodImpl(Inline)]
    public static Vector3Wide<TWidth> Direction<TWidth>(int face, Wide<float, TWidth> across, Wide<float, TWidth> down)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> outwards = 1 - 2 * (face & 1);
        return (face < 2 ? new(outwards, across, down) : face < 4 ? new(down, outwards, across)
            : new Vector3Wide<TWidth>(across, down, outwards)).Normalized();
    }

    /// <summary>
    /// Fills the level whose faces have at least <paramref name="side"/> texels, and blurs it into those after it.
    /// </summary>
    public void Fill<TColors>(TColors colors, int side)
        where TColors : IDirectionColors
    {
        TextureLevel[] levels = Map.Texture.Levels;
        for (Finest = Coarsest; Finest > 0 && levels[Finest].Width < side;)
            Finest--;
        Dispatch.Run(new Filling<TColors>(colors, levels[Finest]));
        for (int level = Finest + 1; level <= Coarsest; level++)
            Dispatch.Run(new Filling<Blurred>(new(this, level - 1), levels[level]));

        Vector3 sum = default;
        for (int y = 0; y < levels[Coarsest].Height; y++)
        {
            foreach (uint texel in levels[Coarsest].Row(y))
                sum += new Vector3(texel & 0xFF, texel >> 8 & 0xFF, texel >> 16 & 0xFF);
        }

        Mean = sum / (255 * 6 * CoarsestSide * CoarsestSide);
        Map.Texture.Touch();
    }

    /// <summary>The colour in directions of any length, averaged over <paramref name="spread"/> radians.</summary>
    [MethodImpl(Kernel)]
    public void Sample<TWidth>(
        in Vector3Wide<TWidth> direction, in Wide<float, TWidth> spread, in Wide<float, TWidth> lanes,
        out Vector3Wide<TWidth> color)
        where TWidth : unmanaged
    {
        Locate(direction, out Wide<float, TWidth> face, out Wide<float, TWidth> across, out Wide<float, TWidth> down);
        Wide<float, TWidth> detail =
            TextureSampler.Favoured((spread * (1 / TexelAngle)).Log2()).Clamp(Finest, Coarsest);
        Texel<TWidth> texel = default;
        float coarsest = (detail & lanes).Largest();
        for (int level = (int)-lanes.Select(-detail, -Coarsest).Largest(); level < coarsest + 1
            && level <= Coarsest; level++)
            Add(level, face, across, down, TextureSampler.ShareOf(level, detail), ref texel);
        color = texel.Color;
    }

    [MethodImpl(Inline)]
    private static void Locate<TWidth>(
        in Vector3Wide<TWidth> d, out Wide<float, TWidth> face, out Wide<float, TWidth> across,
        out Wide<float, TWidth> down)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> onX = d.X.Abs() >= d.Y.Abs().Max(d.Z.Abs()), onY = d.Y.Abs() >= d.Z.Abs();
        Wide<float, TWidth> outwards = onX.Select(d.X, onY.Select(d.Y, d.Z)), half = 0.5f / outwards.Abs();
        face = onX.Select(0, onY.Select(2, 4)) + ((outwards < 0) & 1f);
        across = onX.Select(d.Y, onY.Select(d.Z, d.X)).MulAdd(half, 0.5f);
        down = onX.Select(d.Z, onY.Select(d.X, d.Y)).MulAdd(half, 0.5f);
    }

    [MethodImpl(Inline)]
    private void Add<TWidth>(
        int level, Wide<float, TWidth> face, Wide<float, TWidth> across, Wide<float, TWidth> down,
        Wide<float, TWidth> weight, ref Texel<TWidth> sum)
        where TWidth : unmanaged
    {
        TextureLevel texels = Map.Texture.Levels[level];
        float inner = 1 - 1f / texels.Width, rim = 0.5f / texels.Width;
        TextureSampler.Add(
            texels, Map, across.MulAdd(inner, rim), (down.MulAdd(inner, rim) + face) * (1 / 6f), weight, ref sum);
    }

    private readonly struct Filling<TColors>(TColors colors, TextureLevel level) : IKernel
        where TColors : IDirectionColors
    {
        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            int side = level.Width, count = Wide<float, TWidth>.Count, shift = int.Log2(side);
            uint* packed = stackalloc uint[count];
            for (int face = 0; face < 6; face++)
            {
                // Small faces have several rows to a register.
                for (int first = 0; first < side * side; first += count)
                {
                    Wide<int, TWidth> index = Wide<int, TWidth>.Indices + first;
                    Wide<float, TWidth> across = (index & (side - 1)).ToFloats().MulAdd(2f / (side - 1), -1);
                    Wide<float, TWidth> down = (index >> shift).ToFloats().MulAdd(2f / (side - 1), -1);
                    colors.Look(Direction(face, across, down), 2f / side, out Vector3Wide<TWidth> color);
                    color = color.MulAdd(255, new Vector3(0.5f));
                    (color.X.Truncate() | (color.Y.Truncate() << 8) | (color.Z.Truncate() << 16) | (0xFF << 24))
                        .Store((int*)packed);
                    for (int done = 0; done < count && first + done < side * side; done += side)
                        new Span<uint>(packed + done, Math.Min(side, count)).CopyTo(
                            level.Row(face * side + ((first + done) >> shift))[((first + done) & (side - 1))..]);
                }
            }
        }
    }

    /// <summary>
    /// A level seen through four taps, placed by direction alone so that texels on an edge come out alike.
    /// </summary>
    private readonly struct Blurred(CubeMap cube, int level) : IDirectionColors
    {
        [MethodImpl(Kernel)]
        public void Look<TWidth>(in Vector3Wide<TWidth> direction, float spread, out Vector3Wide<TWidth> color)
            where TWidth : unmanaged
        {
            Texel<TWidth> sum = default;
            for (int tap = 0; tap < 4; tap++)
            {
                // The corners of a tetrahedron spread about evenly in any view.
                (float x, float y) = (1 - 2 * (tap & 1), 1 - (tap & 2));
                Locate(direction + new Vector3(x, y, x * y) * (0.35f * spread), out Wide<float, TWidth> face,
                    out Wide<float, TWidth> across, out Wide<float, TWidth> down);
                cube.Add(level, face, across, down, 0.25f, ref sum);
            }

            color = sum.Color;
        }
    }
}
