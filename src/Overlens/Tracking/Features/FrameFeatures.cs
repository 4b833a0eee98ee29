using System.Numerics;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Tracking.Features;

/// <summary>A feature's ray, and the ray's change along each axis of the feature's own frame.</summary>
internal readonly record struct FeatureRay(Vector3 Ray, Vector3 X, Vector3 Y);

/// <summary>
/// The features of a camera's frame at all of its octaves. Each is described in the plane that touches the sphere of
/// directions there, so it looks the same through any part of any lens.
/// </summary>
internal sealed class FrameFeatures
{
    /// <summary>Square grey levels: a camera's noise makes weaker blobs.</summary>
    private const float Weakest = 6;

    /// <summary>Pixels a side of the cells that each keep a blob: at full size, and at the smaller ones.</summary>
    private const int FineCell = 16, CoarseCell = 10;

    /// <summary>Pixels: a narrower frame shows nothing that could be found.</summary>
    private const int LeastWidth = 64;

    private readonly BlobFinder _blobs = new();
    private readonly Describer _describer = new();
    private readonly RayGrid _grid = new();
    private Feature[] _features = [];
    private FeatureRay[] _rays = [];
    private int _count;

    /// <summary>Their pixels and axes are those of their own octaves.</summary>
    public ReadOnlySpan<Feature> Features => _features.AsSpan(0, _count);

    /// <summary>The most that a frame of this size can have.</summary>
    public int Capacity => _features.Length;

    public ReadOnlySpan<FeatureRay> Rays => _rays.AsSpan(0, _count);

    [MethodImpl(Kernel)]
    public void Find(Octaves frame, Lens lens, int keyBits, int firstLevel = 0)
    {
        _grid.Use(lens);
        _count = 0;
        int room = (lens.Width / CoarseCell + 8) * (lens.Height / CoarseCell + 8);
        if (_features.Length < room)
            (_features, _rays) = (new Feature[room], new FeatureRay[room]);
        for (int level = firstLevel; level < frame.Count && lens.Width >= LeastWidth; level++)
        {
            int first = _count;
            foreach (Blob blob in _blobs.Find(frame[level], level == 0 ? FineCell : CoarseCell, Weakest))
            {
                (Vector3 ray, Vector3 right, Vector3 down) = _grid.At(Octaves.FromLevel(blob.Pixel, level));
                Mat2 axes = Round(Vector3.Dot(right, right), Vector3.Dot(right, down), Vector3.Dot(down, down));
                if (!double.IsFinite(axes.Determinant) || !_blobs.Smooth.Contains(blob.Pixel, Describer.Radius / 2))
                    continue;
                (_features[_count].Pixel, _features[_count].Axes) = (blob.Pixel, axes);
                _rays[_count++] = new(ray, right * (1 << level), down * (1 << level));
            }

            _describer.Describe(_blobs.Smooth, _features.AsSpan(first.._count), keyBits);
        }

        for (int i = 0; i < _count; i++)
        {
            ((Vector3 ray, Vector3 right, Vector3 down), (Vec2 x, Vec2 y)) = (_rays[i], _features[i].Axes);
            _rays[i] = new(ray, right * (float)x.X + down * (float)x.Y, right * (float)y.X + down * (float)y.Y);
        }
    }

    /// <summary>
    /// The axes of unit area that are equally long and at right angles in a metric: the root of its inverse.
    /// </summary>
    [MethodImpl(Inline)]
    private static Mat2 Round(double xx, double xy, double yy)
    {
        double root = Math.Sqrt(xx * yy - xy * xy);
        return new Mat2(new(yy + root, -xy), new(-xy, xx + root)) * (1 / Math.Sqrt(root * (xx + yy + 2 * root)));
    }
}
