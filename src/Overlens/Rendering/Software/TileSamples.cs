using System.Numerics;
using Overlens.Lenses;
using Overlens.Simd;

namespace Overlens.Rendering.Software;

/// <summary>
/// The four samples of each pixel of one tile: their rays, the nearest triangle on each so far, and its colour. Pixels
/// are in the order of their blocks, so a register holds all of a block or some of its rows.
/// </summary>
internal sealed unsafe class TileSamples
{
    public const int Count = 4, BlockPixels = RayMap.Block * RayMap.Block;

    /// <summary>
    /// Floats that each block takes: for each sample its ray, nearness, triangle and premultiplied colour.
    /// </summary>
    private const int SampleFloats = 9 * BlockPixels, BlockFloats = Count * SampleFloats;

    /// <summary>
    /// A later triangle wins unless it is farther by this share, so that coplanar ones don't flicker.
    /// </summary>
    private const float TieShare = 4e-6f;

    private readonly PinnedBuffer<float> _blocks = new(RayMap.BlocksPerTile * BlockFloats);
    private float* _corners;
    private uint _prepared;

    /// <summary>The blocks on which some triangle has won a sample.</summary>
    public uint Covered { get; private set; }

    /// <summary>Those on which one waits to be shaded.</summary>
    public uint Waiting { get; set; }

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

    /// <summary>The tag of the triangle that waits to be shaded, or 0.</summary>
    [MethodImpl(Inline)]
    public static int* Winner(float* pixels, int sample) => (int*)(pixels + sample * SampleFloats + 4 * BlockPixels);

    /// <summary>A block's first pixel, to which the number of another may be added.</summary>
    [MethodImpl(Inline)]
    public float* Pixels(int block) => _blocks.Start + block * BlockFloats;

    public void Begin(float* cornerRays)
    {
        _corners = cornerRays;
        (_prepared, Covered, Waiting) = (0, 0, 0);
    }

    [MethodImpl(Kernel)]
    public static void RaysOf<TWidth>(float* pixels, out PixelRays<TWidth> rays)
        where TWidth : unmanaged
    {
        // Opposite samples are (0.25, 0.75) and (0.75, -0.25) pixels apart.
        Vector3Wide<TWidth> down = Ray<TWidth>(pixels, 3) - Ray<TWidth>(pixels, 0);
        Vector3Wide<TWidth> across = Ray<TWidth>(pixels, 1) - Ray<TWidth>(pixels, 2);
        rays.Center = down.MulAdd(0.5f, Ray<TWidth>(pixels, 0));
        rays.ByX = across.MulAdd(1.2f, down * 0.4f);
        rays.ByY = down.MulAdd(1.2f, across * -0.4f);
    }

    /// <summary>Lays a colour over one sample of the pixels in <paramref name="lanes"/>.</summary>
    [MethodImpl(Inline)]
    public static void Cover<TWidth>(
        float* pixels, int sample, in Vector3Wide<TWidth> color, Wide<float, TWidth> opacity, Wide<float, TWidth> lanes)
        where TWidth : unmanaged
    {
        float* stored = Color(pixels, sample);
        var under = Vector3Wide<TWidth>.Load(stored, BlockPixels);
        var underOpacity = Wide<float, TWidth>.Load(stored + 3 * BlockPixels);
        opacity &= lanes;
        (color - under).MulAdd(opacity, under).Store(stored, BlockPixels);
        (1 - underOpacity).MulAdd(opacity, underOpacity).Store(stored + 3 * BlockPixels);
    }

    /// <summary>Readies blocks for their first triangle.</summary>
    [MethodImpl(Inline)]
    public void Prepare<TWidth>(uint blocks)
        where TWidth : unmanaged
    {
        for (uint fresh = blocks & ~_prepared; fresh != 0; fresh &= fresh - 1)
            Prepare<TWidth>(BitOperations.TrailingZeroCount(fresh));
        _prepared |= blocks;
    }

    /// <summary>Gives a triangle the samples on which it is nearest, and tells whether there were any.</summary>
    /// <param name="triangle">The triangle.</param>
    /// <param name="tag">What to note on them.</param>
    /// <param name="blocks">The blocks that it may touch.</param>
    /// <param name="hides">Whether it hides what comes later behind it.</param>
    /// <param name="kept">Null, or a mask for each pixel of the tile: where it may be drawn.</param>
    [MethodImpl(Kernel)]
    public bool Rasterize<TWidth>(in Triangle triangle, int tag, uint blocks, bool hides, float* kept)
        where TWidth : unmanaged
    {
        uint won = 0;
        var wide = new Triangle.Spread<TWidth>(triangle);
        Wide<float, TWidth> own = ((Wide<int, TWidth>)tag).As<float>();
        for (; blocks != 0; blocks &= blocks - 1)
        {
            int block = BitOperations.TrailingZeroCount(blocks);
            ulong any = 0;
            for (int pixel = 0; pixel < BlockPixels; pixel += Wide<float, TWidth>.Count)
            {
                float* pixels = Pixels(block) + pixel;
                for (int sample = 0; sample < Count; sample++)
                {
                    Vector3Wide<TWidth> ray = Ray<TWidth>(pixels, sample);
                    Wide<float, TWidth> nearness = wide.Nearness(ray);
                    Wide<float, TWidth> best = Wide<float, TWidth>.Load(Nearness(pixels, sample));
                    Wide<float, TWidth> wins = wide.Covers(ray) & (nearness > best * (1 - TieShare));
                    if (kept is not null)
                        wins &= Wide<float, TWidth>.Load(kept + block * BlockPixels + pixel);
                    if (hides)
                        wins.Select(nearness, best).Store(Nearness(pixels, sample));
                    float* winner = (float*)Winner(pixels, sample);
                    wins.Select(own, Wide<float, TWidth>.Load(winner)).Store(winner);
                    any |= wins.MaskBits();
                }
            }

            won |= (any != 0 ? 1u : 0) << block;
        }

        (Covered, Waiting) = (Covered | won, Waiting | won);
        return won != 0;
    }

    /// <summary>Those of the blocks in which a triangle covers a sample that waits to be shaded.</summary>
    [MethodImpl(Kernel)]
    public uint Overlapped<TWidth>(in Triangle triangle, uint blocks)
        where TWidth : unmanaged
    {
        uint overlapped = 0;
        var wide = new Triangle.Spread<TWidth>(triangle);
        for (blocks &= Waiting; blocks != 0; blocks &= blocks - 1)
        {
            int block = BitOperations.TrailingZeroCount(blocks);
            for (int i = 0; i < Count * BlockPixels; i += Wide<float, TWidth>.Count)
            {
                float* pixels = Pixels(block) + i % BlockPixels;
                Wide<int, TWidth> waiting = Wide<int, TWidth>.Load(Winner(pixels, i / BlockPixels)) > 0;
                overlapped |= ((wide.Covers(Ray<TWidth>(pixels, i / BlockPixels)) & waiting.As<float>()).MaskBits() != 0
                    ? 1u
                    : 0) << block;
            }
        }

        return overlapped;
    }

    /// <summary>Gives each pixel of the covered blocks the mean of its samples.</summary>
    [MethodImpl(Kernel)]
    public void Average<TWidth>(Overlay overlay)
        where TWidth : unmanaged
    {
        for (uint blocks = Covered; blocks != 0; blocks &= blocks - 1)
        {
            int block = BitOperations.TrailingZeroCount(blocks);
            for (int pixel = 0; pixel < BlockPixels; pixel += Wide<float, TWidth>.Count)
            {
                Vector3Wide<TWidth> color = default;
                Wide<float, TWidth> opacity = default;
                for (int sample = 0; sample < Count; sample++)
                {
                    color += Vector3Wide<TWidth>.Load(Color(Pixels(block) + pixel, sample), BlockPixels);
                    opacity += Wide<float, TWidth>.Load(Color(Pixels(block) + pixel, sample) + 3 * BlockPixels);
                }

                overlay.Set(block, pixel, color * (1f / Count), opacity * (1f / Count));
            }
        }
    }

    [MethodImpl(Inline)]
    private static float* Color(float* pixels, int sample) => pixels + sample * SampleFloats + 5 * BlockPixels;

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
            float* above = _corners + y * RayMap.CornerStride + x, below = above + RayMap.CornerStride;
            float* pixels = Pixels(block) + pixel;
            Vector3Wide<TWidth> topLeft = Corners<TWidth>(above), topSide = Corners<TWidth>(above + 1) - topLeft;
            Vector3Wide<TWidth> bottomLeft = Corners<TWidth>(below);
            Vector3Wide<TWidth> bottomSide = Corners<TWidth>(below + 1) - bottomLeft;
            for (int sample = 0; sample < Count; sample++)
            {
                Vector3Wide<TWidth> top = topSide.MulAdd(Positions[2 * sample], topLeft);
                Vector3Wide<TWidth> bottom = bottomSide.MulAdd(Positions[2 * sample], bottomLeft);
                (bottom - top).MulAdd(Positions[2 * sample + 1], top)
                    .Store(pixels + sample * SampleFloats, BlockPixels);

                // The six rows after the ray.
                default(Vector3Wide<TWidth>).Store(Nearness(pixels, sample), BlockPixels);
                default(Vector3Wide<TWidth>).Store(Color(pixels, sample) + BlockPixels, BlockPixels);
            }
        }
    }
}
