using System.Numerics;
using Overlens.Lenses;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Software;

/// <summary>
/// Draws tiles, on one thread: first what is nearest on every sample, then the colour of what was. Blended triangles
/// follow in layers, a new one whenever a triangle falls on samples that are still waiting to be shaded.
/// </summary>
internal sealed unsafe class TilePainter(VertexStage stage)
{
    /// <summary>
    /// Samples of one patch share their shading unless their distances differ by this many pixels' widths.
    /// </summary>
    private const float SameSheetPixels = 4;

    private readonly TileSamples _samples = new();
    private readonly VisibleTriangles _visible = new();

    // Room for a triangle's row and a fragment at any width, and for a tag a lane.
    private readonly PinnedBuffer<byte> _row = new(VisibleTriangles.RowLength * Dispatch.MaxBytes),
        _fragment = new(sizeof(Fragment<Width512>));
    private readonly PinnedBuffer<int> _tags = new(TileSamples.BlockPixels);
    private readonly PinnedBuffer<float> _kept = new(RayMap.BlocksPerTile * TileSamples.BlockPixels);

    public Overlay Overlay { get; } = new();

    /// <summary>Leaves a tile in the overlay, and returns the blocks that were drawn on.</summary>
    [MethodImpl(Kernel)]
    public uint Paint<TWidth>(int tile, ReadOnlySpan<Bins> bins, RayMap rays)
        where TWidth : unmanaged
    {
        _samples.Begin(rays.Tile(tile, out Cones blocks));
        _visible.Clear();
        bool blending = false;
        foreach (Bins run in bins)
        {
            for (int entry = run.Head(tile); entry >= 0; entry = run.Entries[entry].Next)
            {
                ref readonly Batch batch = ref stage.Batches[run.Entries[entry].Batch];
                if (batch.IsBlended && !blending)
                    Resolve<TWidth>(_samples.Waiting);
                blending = batch.IsBlended;
                Rasterize<TWidth>(run.Entries[entry], batch, blocks);
            }
        }

        Resolve<TWidth>(_samples.Waiting);
        if (_samples.Covered == 0)
            return 0;
        Overlay.Clear();
        _samples.Average<TWidth>(Overlay);
        return _samples.Covered;
    }

    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    private void Rasterize<TWidth>(in BinEntry entry, in Batch batch, Cones cones)
        where TWidth : unmanaged
    {
        ReadOnlySpan<int> indices = batch.Draw.Mesh.Indices.AsSpan(entry.FirstIndex, 3);
        Vertex* vertices = stage.Vertices + batch.FirstVertex;
        (Vector3 a, Vector3 b, Vector3 c) =
            (vertices[indices[0]].Position, vertices[indices[1]].Position, vertices[indices[2]].Position);
        uint blocks = entry.Blocks != 0
            ? entry.Blocks
            : (uint)new Triangle.Reach(a, b, c).Among<TWidth>(cones, 0, RayMap.BlocksPerTile);
        var triangle = new Triangle(a, b, c);
        int tag = _visible.NextTag(entry.Batch, batch.Patches[indices[0]]);
        _samples.Prepare<TWidth>(blocks);
        if (batch.IsBlended)
            Resolve<TWidth>(_samples.Overlapped<TWidth>(triangle, blocks));

        float* kept = null;
        if (batch.Draw.Surface.Alpha == AlphaMode.Mask)
        {
            _visible.Write(triangle, entry.Batch, batch.Draw, indices, vertices);
            kept = CutOut<TWidth>(tag, entry.Batch, blocks);
        }

        if (_samples.Rasterize<TWidth>(triangle, tag, blocks, !batch.IsBlended, kept))
        {
            _visible.Write(triangle, entry.Batch, batch.Draw, indices, vertices);
            _visible.Keep();
        }
    }

    /// <summary>A mask for each pixel of the blocks: whether a triangle is opaque enough there to be drawn.</summary>
    [MethodImpl(Kernel)]
    private float* CutOut<TWidth>(int tag, int batch, uint blocks)
        where TWidth : unmanaged
    {
        ref readonly Draw draw = ref stage.Batches[batch].Draw;
        ref Fragment<TWidth> fragment = ref *(Fragment<TWidth>*)_fragment.Start;
        var row = (Wide<float, TWidth>*)_row.Start;
        ((Wide<int, TWidth>)tag).Store(_tags.Start);
        _visible.Spread(_tags.Start, 1, batch, SurfaceShader.RowLengthFor(draw), row, out Wide<float, TWidth> lanes);
        for (; blocks != 0; blocks &= blocks - 1)
        {
            int block = BitOperations.TrailingZeroCount(blocks);
            for (int pixel = 0; pixel < TileSamples.BlockPixels; pixel += Wide<float, TWidth>.Count)
            {
                TileSamples.RaysOf(_samples.Pixels(block) + pixel, out PixelRays<TWidth> rays);
                SurfaceShader.Describe(draw, row, rays, lanes, ref fragment);
                (fragment.Opacity >= draw.Surface.Cutoff).Store(_kept.Start + block * TileSamples.BlockPixels + pixel);
            }
        }

        return _kept.Start;
    }

    /// <summary>Shades the waiting samples of some blocks, over the colour that they have.</summary>
    [MethodImpl(Kernel)]
    private void Resolve<TWidth>(uint blocks)
        where TWidth : unmanaged
    {
        _samples.Waiting &= ~blocks;
        for (; blocks != 0; blocks &= blocks - 1)
        {
            for (int pixel = 0; pixel < TileSamples.BlockPixels; pixel += Wide<float, TWidth>.Count)
                Resolve<TWidth>(_samples.Pixels(BitOperations.TrailingZeroCount(blocks)) + pixel);
        }
    }

    /// <summary>
    /// Shades once for all samples of a pixel that lie on one smooth sheet, however many triangles that is.
    /// </summary>
    [MethodImpl(Kernel)]
    [SkipLocalsInit]
    private void Resolve<TWidth>(float* pixels)
        where TWidth : unmanaged
    {
        TileSamples.RaysOf(pixels, out PixelRays<TWidth> rays);
        Wide<float, TWidth> gap = rays.ByX.Dot(rays.ByX).Sqrt() * SameSheetPixels;
        for (int sample = 0; sample < TileSamples.Count; sample++)
        {
            var tags = Wide<int, TWidth>.Load(TileSamples.Winner(pixels, sample));
            Wide<int, TWidth> drawn = tags > 0;
            if (drawn.MaskBits() == 0)
                continue;

            tags.Store(_tags.Start);
            Shade(drawn.MaskBits(), rays, out Texel<TWidth> color);
            var nearness = Wide<float, TWidth>.Load(TileSamples.Nearness(pixels, sample));
            for (int other = sample; other < TileSamples.Count; other++)
            {
                var others = Wide<int, TWidth>.Load(TileSamples.Winner(pixels, other));
                Wide<float, TWidth> close =
                    (Wide<float, TWidth>.Load(TileSamples.Nearness(pixels, other)) - nearness).Abs() <= nearness * gap;
                Wide<int, TWidth> samePatch =
                    ((others - tags) << (32 - VisibleTriangles.PatchBits)).Equal(0) & (others > 0);
                Wide<int, TWidth> same = drawn & (others.Equal(tags) | (samePatch & close.As<int>()));
                others.AndNot(same).Store(TileSamples.Winner(pixels, other));
                TileSamples.Cover(pixels, other, color.Color, color.Opacity, same.As<float>());
            }
        }
    }

    /// <summary>The colour of the triangles whose tags are noted, batch by batch.</summary>
    [MethodImpl(Kernel)]
    private void Shade<TWidth>(ulong lanes, in PixelRays<TWidth> rays, out Texel<TWidth> color)
        where TWidth : unmanaged
    {
        ref Fragment<TWidth> fragment = ref *(Fragment<TWidth>*)_fragment.Start;
        var row = (Wide<float, TWidth>*)_row.Start;
        color = default;
        while (lanes != 0)
        {
            int batch = _visible.BatchOf(_tags.Start[BitOperations.TrailingZeroCount(lanes)]);
            ref readonly Draw draw = ref stage.Batches[batch].Draw;
            bool shown = draw.Surface.Kind != SurfaceKind.Phantom || draw.Shade is not null;
            _visible.Spread(
                _tags.Start, lanes, batch, shown ? SurfaceShader.RowLengthFor(draw) : 0, row,
                out Wide<float, TWidth> inBatch);
            lanes &= ~inBatch.MaskBits();
            if (!shown)
                continue;
            SurfaceShader.Shade(draw, row, rays, inBatch, ref fragment);
            color.Color = Vector3Wide<TWidth>.Select(inBatch, fragment.Color, color.Color);
            color.Opacity = inBatch.Select(fragment.Opacity, color.Opacity);
        }
    }
}
