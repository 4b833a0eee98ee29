using System.Numerics;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Simd;

namespace Overlens.Rendering.Software;

/// <summary>Draws tiles, on one thread: first what is nearest on every sample, then the colour of what was.</summary>
internal sealed unsafe class TilePainter(VertexStage stage)
{
    private readonly TileSamples _samples = new();
    private readonly Overlay _overlay = new();

    // Number 0 stands for no triangle.
    private Visible[] _visible = new Visible[1024];
    private int _count;

    [MethodImpl(Kernel)]
    public void Paint<TWidth>(int tile, ReadOnlySpan<Bins> bins, RayMap rays, in PinnedFrame frame, in ColorTransform fromRgb)
        where TWidth : unmanaged
    {
        _samples.Begin(rays.Tile(tile, out Cones blocks));
        _count = 1;
        foreach (Bins run in bins)
        {
            for (int entry = run.Head(tile); entry >= 0; entry = run.Entries[entry].Next)
                Rasterize<TWidth>(run.Entries[entry], blocks);
        }

        if (_samples.Covered == 0)
            return;
        _overlay.Clear();
        for (uint covered = _samples.Covered; covered != 0; covered &= covered - 1)
        {
            for (int pixel = 0; pixel < TileSamples.BlockPixels; pixel += Wide<float, TWidth>.Count)
                Resolve<TWidth>(BitOperations.TrailingZeroCount(covered), pixel);
        }

        (int row, int column) = Math.DivRem(tile, rays.TilesAcross);
        _overlay.BlendOnto<TWidth>(frame, fromRgb, column * RayMap.TileWidth, row * RayMap.TileHeight, _samples.Covered);
    }

    [MethodImpl(Kernel)]
    private void Rasterize<TWidth>(in BinEntry entry, Cones cones)
        where TWidth : unmanaged
    {
        ref readonly Batch batch = ref stage.Batches[entry.Batch];
        ReadOnlySpan<int> indices = batch.Draw.Mesh.Indices.AsSpan(entry.FirstIndex, 3);
        Vertex* first = stage.Vertices + batch.FirstVertex, a = first + indices[0], b = first + indices[1], c = first + indices[2];
        uint blocks = entry.Blocks != 0
            ? entry.Blocks
            : (uint)new Triangle.Reach(a->Position, b->Position, c->Position).Among<TWidth>(cones, 0, RayMap.BlocksPerTile);
        if (_count == _visible.Length)
            Array.Resize(ref _visible, 2 * _count);
        ref Visible slot = ref _visible[_count];
        slot = new(new(a->Position, b->Position, c->Position), a, b, c, entry.Batch);
        if (_samples.Rasterize<TWidth>(slot.Triangle, _count, blocks))
            _count++;
    }

    /// <summary>Shades each triangle once for all the samples of a pixel that it won.</summary>
    [MethodImpl(Kernel)]
    private void Resolve<TWidth>(int block, int pixel)
        where TWidth : unmanaged
    {
        float* pixels = _samples.Pixels(block) + pixel;
        Vector3Wide<TWidth> ray = (TileSamples.Ray<TWidth>(pixels, 0) + TileSamples.Ray<TWidth>(pixels, 3)) * 0.5f, sum = default;
        Wide<float, TWidth> opacity = default;
        int* numbers = stackalloc int[Wide<int, TWidth>.Count];
        for (int sample = 0; sample < TileSamples.Count; sample++)
        {
            var winners = Wide<int, TWidth>.Load(TileSamples.Winner(pixels, sample));
            Wide<int, TWidth> drawn = winners > 0;
            if (drawn.MaskBits() == 0)
                continue;

            Wide<float, TWidth> share = drawn.As<float>() & (1f / TileSamples.Count);
            for (int later = sample + 1; later < TileSamples.Count; later++)
            {
                var others = Wide<int, TWidth>.Load(TileSamples.Winner(pixels, later));
                Wide<int, TWidth> same = others.Equal(winners) & drawn;
                share += same.As<float>() & (1f / TileSamples.Count);
                others.AndNot(same).Store(TileSamples.Winner(pixels, later));
            }

            winners.Store(numbers);
            Shade(numbers, drawn.MaskBits(), ray, out Vector3Wide<TWidth> color);
            sum = color.MulAdd(share, sum);
            opacity += share;
        }

        _overlay.Set(block, pixel, sum, opacity);
    }

    /// <summary>Gathers the surface under the lanes triangle by triangle, and shades it batch by batch.</summary>
    [MethodImpl(Kernel)]
    private void Shade<TWidth>(int* numbers, ulong lanes, in Vector3Wide<TWidth> ray, out Vector3Wide<TWidth> color)
        where TWidth : unmanaged
    {
        color = default;
        while (lanes != 0)
        {
            int batch = _visible[numbers[BitOperations.TrailingZeroCount(lanes)]].Batch;
            Vector3Wide<TWidth> normal = default;
            Wide<float, TWidth> inBatch = default;
            for (ulong rest = lanes; rest != 0;)
            {
                int number = numbers[BitOperations.TrailingZeroCount(rest)];
                Wide<float, TWidth> on = Wide<int, TWidth>.Load(numbers).Equal(number).As<float>();
                rest &= ~on.MaskBits();
                ref readonly Visible visible = ref _visible[number];
                if (visible.Batch != batch)
                    continue;
                normal = Vector3Wide<TWidth>.Select(on, visible.Normal(ray), normal);
                inBatch |= on;
            }

            Shading.Shade(stage.Batches[batch].Draw, ray, normal, out Vector3Wide<TWidth> shaded);
            color = Vector3Wide<TWidth>.Select(inBatch, shaded, color);
            lanes &= ~inBatch.MaskBits();
        }
    }

    /// <summary>A triangle that has won a sample of the tile.</summary>
    private readonly struct Visible(in Triangle triangle, Vertex* a, Vertex* b, Vertex* c, int batch)
    {
        public readonly Triangle Triangle = triangle;
        public readonly int Batch = batch;

        /// <summary>The normal on the eye's side, not of unit length.</summary>
        [MethodImpl(Inline)]
        public Vector3Wide<TWidth> Normal<TWidth>(in Vector3Wide<TWidth> ray)
            where TWidth : unmanaged
        {
            Vector3Wide<TWidth> weights = Triangle.Weights(ray) * MathF.CopySign(1, Vector3.Dot(Triangle.Facing, a->Normal));
            return ((Vector3Wide<TWidth>)a->Normal).MulAdd(
                weights.X, ((Vector3Wide<TWidth>)b->Normal).MulAdd(weights.Y, (Vector3Wide<TWidth>)c->Normal * weights.Z));
        }
    }
}
