using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering.Matching;
using Overlens.Rendering.Software.Filtering;
using Overlens.Simd;
using Overlens.Threading;

namespace Overlens.Rendering.Software;

/// <summary>
/// The CPU renderer. It rasterizes straight into the ray map, with SIMD and threads, and needs nothing installed.
/// </summary>
public sealed class SoftwareRenderer : Renderer
{
    /// <summary>Fewer triangles are sorted sooner than another thread wakes.</summary>
    private const int MinTrianglesPerRun = 4096;

    private const int TilesPerPiece = 8;

    private readonly Workers _workers;
    private readonly VertexStage _vertices = new();
    private readonly StyleChains<FilterChain> _filters;
    private readonly SoftLayer _layer;
    private readonly Bins[] _bins;
    private readonly TilePainter[] _painters;
    private readonly Action<int, int> _sort, _paint;
    private readonly List<int> _tiles = [];
    private RayMap _rays = null!;
    private PinnedFrame _frame;
    private ColorTransform _fromRgb;
    private int _runs;
    private int? _picture;

    /// <summary>Creates the renderer.</summary>
    /// <param name="threads">The most threads to work on, the caller's included; 0 for one a processor.</param>
    public SoftwareRenderer(int threads = 0)
    {
        _workers = new(threads);
        _filters = new((passes, width, height, paper) => new(passes, width, height, paper, _workers));
        _layer = new(_workers);
        _bins = [.. Enumerable.Range(0, _workers.Count).Select(_ => new Bins())];
        _painters = [.. Enumerable.Range(0, _workers.Count).Select(_ => new TilePainter(_vertices))];
        _sort = (run, _) => _bins[run].Fill(_vertices, _rays, FirstTriangle(run), FirstTriangle(run + 1));
        _paint = (piece, worker) => Dispatch.Run(new Painting(this, piece, _painters[worker]));
    }

    internal Workers Workers => _workers;

    internal override void Render(DrawList draws, RayMap rays, Frame frame)
    {
        _filters.Prepare(draws.Style, frame.Width, frame.Height);
        _filters.Before?.Apply(frame, draws.FollowsLast);
        DrawObjects(draws.Draws, rays, frame, draws.HasLook ? draws.Look : null, draws.Exact);
        _filters.After?.Apply(frame, draws.FollowsLast);
    }

    private protected override void Release()
    {
        _filters.Dispose();
        _workers.Dispose();
    }

    /// <summary>Draws on a frame, with a look if one is given, which <see cref="DrawList.Exact"/> escapes.</summary>
    internal void DrawObjects(
        ReadOnlySpan<Draw> draws, RayMap rays, Frame frame, Look? look = null, ReadOnlySpan<Draw> exact = default)
    {
        if (draws.IsEmpty)
            return;
        (_rays, _fromRgb) = (rays, ColorTransform.FromRgb(frame.Format, frame.Encoding));
        using PinnedFrame pinned = _frame = new(frame);
        if (look is null)
        {
            Paint(draws, null);
            return;
        }

        _layer.Begin(rays, look, mixed: !exact.IsEmpty);
        Paint(draws, SoftLayer.All);
        if (!exact.IsEmpty)
            Paint(exact, SoftLayer.Exact);
        _layer.Finish(_frame, _fromRgb);
    }

    /// <summary>Into a picture of the layer, or straight onto the frame.</summary>
    private void Paint(ReadOnlySpan<Draw> draws, int? picture)
    {
        _vertices.Run(draws, _rays.Lens, _workers);
        (_runs, _picture) = (Math.Clamp(_vertices.TriangleCount / MinTrianglesPerRun, 1, _bins.Length), picture);
        _workers.Run(_runs, _sort);
        ListTouchedTiles();
        _workers.Run((_tiles.Count + TilesPerPiece - 1) / TilesPerPiece, _paint);
    }

    private int FirstTriangle(int run) => (int)((long)_vertices.TriangleCount * run / _runs);

    private void ListTouchedTiles()
    {
        int count = _rays.TilesAcross * _rays.TilesDown;
        _tiles.Clear();
        _tiles.EnsureCapacity(count);
        for (int tile = 0; tile < count; tile++)
        {
            int run = 0;
            while (run < _runs && _bins[run].Head(tile) < 0)
                run++;
            if (run < _runs)
                _tiles.Add(tile);
        }
    }

    private readonly struct Painting(SoftwareRenderer renderer, int piece, TilePainter painter) : IKernel
    {
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            ReadOnlySpan<Bins> bins = renderer._bins.AsSpan(0, renderer._runs);
            for (int i = piece * TilesPerPiece; i < Math.Min((piece + 1) * TilesPerPiece, renderer._tiles.Count); i++)
            {
                int tile = renderer._tiles[i];
                uint blocks = painter.Paint<TWidth>(tile, bins, renderer._rays);
                if (blocks == 0)
                    continue;
                (int row, int column) = Math.DivRem(tile, renderer._rays.TilesAcross);
                if (renderer._picture is { } picture)
                    renderer._layer.Keep<TWidth>(picture, tile, painter.Overlay, blocks);
                else
                    painter.Overlay.BlendOnto<TWidth>(
                        renderer._frame, renderer._fromRgb, column * RayMap.TileWidth, row * RayMap.TileHeight, blocks);
            }
        }
    }
}
