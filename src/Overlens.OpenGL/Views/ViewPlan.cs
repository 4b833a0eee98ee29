using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Imaging;
using Overlens.Rendering;
using Overlens.Scenes;

namespace Overlens.OpenGL.Views;

/// <summary>The views that one frame needs: on each face, one for each group of draws that overlap.</summary>
internal sealed class ViewPlan
{
    /// <summary>Texels to a pixel, at least. With fewer, resampling visibly softens edges and textures.</summary>
    public const float MinOversampling = 2;

    /// <summary>
    /// Parts as thin as a pixel come out as on the CPU only if the warp's taps can tell a pixel's samples apart. So
    /// small views get up to this many texels to a pixel, as far as the frame's budget goes.
    /// </summary>
    private const float MaxOversampling = 6;

    /// <summary>A frame's budget in texels grows with its triangles, from half a 1080p picture to two.</summary>
    private const float TexelsPerTriangle = 32, LeastBudget = 1 << 20, MostBudget = 1 << 22;

    /// <summary>Texels: room for the warp's filter where the lens squeezes many of them into a pixel.</summary>
    private const int Margin = 8;

    /// <summary>Texels: what every GPU allows, and 128 MB of samples. Larger views are halved.</summary>
    private const int MaxSide = 2048;

    /// <summary>
    /// Share of a face by which draws are looked for beyond it, since they may show in a view's margin.
    /// </summary>
    private const float Beyond = 0.02f;

    private readonly List<View> _views = [];
    private readonly List<Reach> _reaches = [];
    private readonly List<Region> _groups = [];
    private readonly List<(Face Face, Region Region, int FirstReach)> _parts = [];
    private int _drawCount;

    public ReadOnlySpan<View> Views => CollectionsMarshal.AsSpan(_views);

    /// <summary>The box around all pixels that may be drawn on.</summary>
    public PixelBox Pixels { get; private set; }

    /// <summary>One for each draw.</summary>
    public ReadOnlySpan<Reach> ReachesIn(in View view) =>
        CollectionsMarshal.AsSpan(_reaches).Slice(view.FirstReach, _drawCount);

    public void Make(ReadOnlySpan<Face> faces, ReadOnlySpan<Draw> draws)
    {
        _views.Clear();
        _reaches.Clear();
        _parts.Clear();
        _drawCount = draws.Length;
        float area = 0, triangles = 0;
        foreach (Face face in faces)
        {
            _groups.Clear();
            foreach (ref readonly Draw draw in draws)
            {
                _reaches.Add(Reach.Of(draw, face.PlaneFromCamera, face.Seen.Grown(face.Seen.Size * Beyond)));

                // Where there is only a phantom, there is nothing to hide.
                if ((draw.Surface.Kind != SurfaceKind.Phantom || draw.Shade is not null)
                    && !_reaches[^1].Region.IsEmpty)
                    Join(_reaches[^1].Region);
            }

            foreach (Region group in _groups)
            {
                Vector2 density = face.IsPicture ? Vector2.One : Vector2.Max(face.Measure(group).Density, Vector2.One);
                Region region = Pad(face, group, density).Intersect(face.Seen);
                if (region.IsEmpty)
                    continue;
                _parts.Add((face, region, _reaches.Count - draws.Length));
                area += region.Size.X * density.X * region.Size.Y * density.Y;
            }
        }

        foreach (ref readonly Draw draw in draws)
            triangles += draw.Mesh.Indices.Length / 3;
        float budget = Math.Clamp(TexelsPerTriangle * triangles, LeastBudget, MostBudget);
        foreach ((Face face, Region region, int firstReach) in _parts)
            Add(face, region, firstReach, Math.Clamp(MathF.Sqrt(budget / area), MinOversampling, MaxOversampling));
    }

    /// <summary>Takes in the pixels that a region covers in part.</summary>
    private static Region Pad(Face face, Region region, Vector2 density) => face.IsPicture
        ? new(Vector2.Round(region.Low - Vector2.One), Vector2.Round(region.High + Vector2.One))
        : region.Grown(new Vector2(Margin / MinOversampling) / density);

    private void Join(Region region)
    {
        for (int i = 0; i < _groups.Count; i++)
        {
            if (!_groups[i].Overlaps(region))
                continue;
            region = region.Union(_groups[i]);
            _groups.RemoveAt(i);
            i = -1;
        }

        _groups.Add(region);
    }

    private void Add(Face face, Region owned, int firstReach, float oversampling)
    {
        (PixelBox pixels, Vector2 density) = face.IsPicture
            ? (new((int)owned.Low.X, (int)owned.Low.Y, (int)owned.High.X, (int)owned.High.Y), default)
            : face.Measure(owned);
        if (pixels.IsEmpty)
            return;

        Vector2 scale = face.IsPicture ? Vector2.One : density * oversampling;
        Region drawn = face.IsPicture ? owned : owned.Grown(new Vector2(Margin) / scale);
        Vector2 size = drawn.Size * scale;
        if (Math.Max(size.X, size.Y) > MaxSide)
        {
            int axis = size.X > size.Y ? 0 : 1;
            float middle = (owned.Low[axis] + owned.High[axis]) / 2;
            middle = face.IsPicture ? MathF.Round(middle) : middle;
            Add(face, owned with { High = owned.High.WithElement(axis, middle) }, firstReach, oversampling);
            Add(face, owned with { Low = owned.Low.WithElement(axis, middle) }, firstReach, oversampling);
            return;
        }

        Pixels = _views.Count == 0 ? pixels : Pixels.Union(pixels);
        _views.Add(new(face, drawn, owned, (int)MathF.Ceiling(size.X), (int)MathF.Ceiling(size.Y), pixels, firstReach));
    }
}
