using System.Numerics;
using Overlens.Lenses;
using Overlens.Simd;

namespace Overlens.Rendering.Software;

/// <summary>A triangle that may touch a tile.</summary>
/// <param name="Batch">Its batch.</param>
/// <param name="FirstIndex">The place of its first vertex among the mesh's indices.</param>
/// <param name="Blocks">
/// The tile's blocks that it may touch, or 0 if it is large and they are still to be found.
/// </param>
/// <param name="Next">The tile's next entry, or -1.</param>
internal record struct BinEntry(int Batch, int FirstIndex, uint Blocks, int Next);

/// <summary>
/// Sorts one run of a frame's triangles into lists by tile, keeping their order. Small triangles go by their
/// projected boxes; large ones, whose sides the lens may bend any way, by the tiles' cones of rays.
/// </summary>
internal sealed unsafe class Bins
{
    /// <summary>
    /// Pixels: up to this size a triangle's sides bend by less than a tenth of it, even at a fisheye's rim.
    /// </summary>
    private const float SmallExtent = 24, BendShare = 0.1f;

    /// <summary>A pixel's samples lie up to this far from its centre.</summary>
    private const float SampleReach = 0.38f;

    private BinEntry[] _entries = new BinEntry[1 << 14];
    private int[] _heads = [], _tails = [];
    private int _count;

    public BinEntry[] Entries => _entries;

    /// <summary>A tile's first entry, or -1.</summary>
    public int Head(int tile) => _heads[tile];

    public void Fill(VertexStage stage, RayMap rays, int firstTriangle, int endTriangle)
    {
        int tiles = rays.TilesAcross * rays.TilesDown;
        if (_heads.Length < tiles)
            (_heads, _tails) = (new int[tiles], new int[tiles]);
        Array.Fill(_heads, -1, 0, tiles);
        _count = 0;
        Dispatch.Run(new Sorting(this, stage, rays, firstTriangle, endTriangle));
    }

    [MethodImpl(Inline)]
    private void Add(int tile, int batch, int firstIndex, uint blocks)
    {
        if (_count == _entries.Length)
            Array.Resize(ref _entries, 2 * _count);
        if (_heads[tile] < 0)
            _heads[tile] = _count;
        else
            _entries[_tails[tile]].Next = _count;
        _entries[_tails[tile] = _count++] = new(batch, firstIndex, blocks, -1);
    }

    [MethodImpl(Inline)]
    private void AddSmall(RayMap rays, int batch, int firstIndex, Vector2 low, Vector2 high)
    {
        // The pixels that have a sample in the box, then their blocks.
        low = Vector2.MaxNative(low, Vector2.Zero);
        high = Vector2.MinNative(high, new(rays.Width - 1, rays.Height - 1));
        (float firstX, float firstY) = (MathF.Ceiling(low.X), MathF.Ceiling(low.Y));
        if (firstX > high.X || firstY > high.Y)
            return;
        (int left, int top) = (BlockOf(firstX), BlockOf(firstY));
        (int right, int bottom) = (BlockOf(high.X), BlockOf(high.Y));

        const int Across = RayMap.BlocksAcross, Down = RayMap.BlocksPerTile / Across;
        for (int row = top / Down; row <= bottom / Down; row++)
        {
            uint rows = Run(top - row * Down, bottom - row * Down, Down, Across) & 0x01010101;
            for (int column = left / Across; column <= right / Across; column++)
            {
                uint columns = Run(left - column * Across, right - column * Across, Across, 1);
                Add(row * rays.TilesAcross + column, batch, firstIndex, rows * columns);
            }
        }

        static int BlockOf(float pixel) => float.ConvertToIntegerNative<int>(pixel) >> 2;

        // The bits of the fields from first to last, among count fields of the given width.
        static uint Run(int first, int last, int count, int width) =>
            (uint)((1UL << (width * Math.Min(last + 1, count))) - (1UL << (width * Math.Max(first, 0))));
    }

    [MethodImpl(Kernel)]
    private void AddLarge<TWidth>(RayMap rays, int batch, int firstIndex, in Triangle.Reach reach)
        where TWidth : unmanaged
    {
        for (int first = 0; first < rays.GroupCount; first += 16)
        {
            for (ulong groups = reach.Among<TWidth>(rays.GroupCones, first, 16); groups != 0; groups &= groups - 1)
            {
                int group = first + BitOperations.TrailingZeroCount(groups);
                ulong tiles = reach.Among<TWidth>(rays.TileCones(group), 0, RayMap.TilesPerGroup);
                for (; tiles != 0; tiles &= tiles - 1)
                {
                    (int column, int row) = rays.TileOf(group, BitOperations.TrailingZeroCount(tiles));
                    Add(row * rays.TilesAcross + column, batch, firstIndex, 0);
                }
            }
        }
    }

    private readonly struct Sorting(
        Bins bins, VertexStage stage, RayMap rays, int firstTriangle, int endTriangle) : IKernel
    {
        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            for (int index = 0; index < stage.Batches.Length; index++)
            {
                ref readonly Batch batch = ref stage.Batches[index];
                int[] indices = batch.Draw.Mesh.Indices;
                Vertex* vertices = stage.Vertices + batch.FirstVertex;
                int end = Math.Min(3 * (endTriangle - batch.FirstTriangle), indices.Length);
                for (int i = Math.Max(3 * (firstTriangle - batch.FirstTriangle), 0); i < end; i += 3)
                {
                    Vertex* a = vertices + indices[i], b = vertices + indices[i + 1], c = vertices + indices[i + 2];
                    float away =
                        Vector3.Dot(Vector3.Cross(b->Position - a->Position, c->Position - a->Position), a->Position);
                    if (((away < 0 ? Faces.Anticlockwise : away > 0 ? Faces.Clockwise : 0) & batch.Draw.Faces) == 0)
                        continue;

                    Vector2 low = Vector2.MinNative(Vector2.MinNative(a->Pixel, b->Pixel), c->Pixel);
                    Vector2 high = Vector2.MaxNative(Vector2.MaxNative(a->Pixel, b->Pixel), c->Pixel);
                    float extent = float.MaxNative(high.X - low.X, high.Y - low.Y);
                    var pad = new Vector2(SampleReach + BendShare * extent * extent / SmallExtent);
                    if (extent <= SmallExtent && float.IsFinite(a->Pixel.X + b->Pixel.X + c->Pixel.X))
                        bins.AddSmall(rays, index, i, low - pad, high + pad);
                    else
                        bins.AddLarge<TWidth>(rays, index, i, new(a->Position, b->Position, c->Position));
                }
            }
        }
    }
}
