using System.Numerics;
using Overlens.Lenses;
using Overlens.Simd;

namespace Overlens.Rendering.Software;

/// <summary>
/// The four samples of each pixel of one tile: their rays, and the nearest triangle on each so far. Pixels are in the
/// order of their blocks, so a register holds all of a block or some of its rows.
/// </summary>
internal sealed unsafe class TileSamples
{
    public const int Count = 4, BlockPixels = RayMap.Block * RayMap.Block;

    /// <summary>Floats that each block takes: for each sample x, y and z of its ray, its nearness and its triangle.</summary>
    private const int SampleFloats = 5 * BlockPixels, BlockFloats = Count * SampleFloats;

    /// <summary>A later triangle wins unless it is farther by this share, so that coplanar ones don't flicker.</summary>
    private const float TieShare = 4e-6f;

    private readonly PinnedBuffer<float> _blocks = new(RayMap.BlocksPerTile * BlockFloats);
    private float* _corners;
    private uint _prepared;

    /// <summary>The blocks on which some triangle has won a sample.</summary>
    public uint Covered { get; private set; }

    /// <summary>Where the samples are in a pixel, from its top left corner: the rotated grid that GPUs use.</summary>
    private static ReadOnlySpan<float> Positions => [0.375f, 0.125f, 0.875f, 0.375f, 0.125f, 0.625f, 0.625f, 0.875f];

    /// <summary>The column and row in the tile of one of a block's pixels.</summary>
    [MethodImpl(Inline)]
    public static (int X, int Y) Locate(int block, int pixel) =>
        (block % RayMap.BlocksAcross * RayMap.Block, block / RayMap.BlocksAcross * RayMap.Block + pixel / RayMap.Block);

    [MethodImpl(Inline)]
    public static Vector3Wide<TWidth> Ray<TWidth>(float* pixels, int sample)
        where TWidth : unmanaged => Vector3Wide<TWidth>.Load(pixels + sample * SampleFloats, BlockPixels);

    /// <summary>One over the distance of the nearest triangle, or 0.</summary>
    [MethodImpl(Inline)]
    public static float* Nearness(float* pixels, int sample) => pixels + sample * SampleFloats + 3 * BlockPixels;

    /// <summary>The number of the nearest triangle, or 0.</summary>
    [MethodImpl(Inline)]
    public static int* Winner(float* pixels, int sample) => (int*)(pixels + sample * SampleFloats + 4 * BlockPixels);

    /// <summary>A block's first pixel, to which the number of another may be added.</summary>
    [MethodImpl(Inline)]
    public float* Pixels(int block) => _blocks.Start + block * BlockFloats;

    public void Begin(float* cornerRays)
    {
        _corners = cornerRays;
        (_prepared, Covered) = (0, 0);
    }

    /// <summary>Gives a triangle the samples on which it is nearest, and tells whether there were any.</summary>
    [MethodImpl(Kernel)]
    public bool Rasterize<TWidth>(in Triangle triangle, int number, uint blocks)
        where TWidth : unmanaged
    {
        for (uint fresh = blocks & ~_prepared; fresh != 0; fresh &= fresh - 1)
            Prepare<TWidth>(BitOperations.TrailingZeroCount(fresh));
        _prepared |= blocks;

        uint won = 0;
        Wide<float, TWidth> own = ((Wide<int, TWidth>)number).As<float>();
        for (; blocks != 0; blocks &= blocks - 1)
        {
            int block = BitOperations.TrailingZeroCount(blocks);
            ulong any = 0;
            for (float* pixels = Pixels(block), end = pixels + BlockPixels; pixels < end; pixels += Wide<float, TWidth>.Count)
            {
                for (int sample = 0; sample < Count; sample++)
                {
                    Vector3Wide<TWidth> ray = Ray<TWidth>(pixels, sample);
                    Wide<float, TWidth> nearness = triangle.Nearness(ray), best = Wide<float, TWidth>.Load(Nearness(pixels, sample));
                    Wide<float, TWidth> wins = triangle.Covers(ray) & (nearness > best * (1 - TieShare));
                    float* winner = (float*)Winner(pixels, sample);
                    wins.Select(nearness, best).Store(Nearness(pixels, sample));
                    wins.Select(own, Wide<float, TWidth>.Load(winner)).Store(winner);
                    any |= wins.MaskBits();
                }
            }

            won |= (any != 0 ? 1u : 0) << block;
        }

        Covered |= won;
        return won != 0;
    }

    [MethodImpl(Inline)]
    private static Vector3Wide<TWidth> Corners<TWidth>(float* first)
        where TWidth : unmanaged => new(
        new(Moves<TWidth>.LoadRowsOfFour(first, RayMap.CornerStride)),
        new(Moves<TWidth>.LoadRowsOfFour(first + RayMap.CornerPlane, RayMap.CornerStride)),
        new(Moves<TWidth>.LoadRowsOfFour(first + 2 * RayMap.CornerPlane, RayMap.CornerStride)));

    [MethodImpl(Kernel)]
    private void Prepare<TWidth>(int block)
        where TWidth : unmanaged
    {
        for (int pixel = 0; pixel < BlockPixels; pixel += Wide<float, TWidth>.Count)
        {
            (int x, int y) = Locate(block, pixel);
            float* above = _corners + y * RayMap.CornerStride + x, below = above + RayMap.CornerStride, pixels = Pixels(block) + pixel;
            Vector3Wide<TWidth> topLeft = Corners<TWidth>(above), topSide = Corners<TWidth>(above + 1) - topLeft;
            Vector3Wide<TWidth> bottomLeft = Corners<TWidth>(below), bottomSide = Corners<TWidth>(below + 1) - bottomLeft;
            for (int sample = 0; sample < Count; sample++)
            {
                Vector3Wide<TWidth> top = topSide.MulAdd(Positions[2 * sample], topLeft);
                Vector3Wide<TWidth> bottom = bottomSide.MulAdd(Positions[2 * sample], bottomLeft);
                (bottom - top).MulAdd(Positions[2 * sample + 1], top).Store(pixels + sample * SampleFloats, BlockPixels);
                default(Wide<float, TWidth>).Store(Nearness(pixels, sample));
                default(Wide<int, TWidth>).Store(Winner(pixels, sample));
            }
        }
    }
}
