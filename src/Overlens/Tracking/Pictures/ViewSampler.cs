using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Simd;
using Overlens.Tracking.Features;

namespace Overlens.Tracking.Pictures;

/// <summary>A feature's place on a picture, and the step there for one along each axis of its own frame.</summary>
internal readonly struct Landmark(Vec2 point, in Mat2 axes)
{
    /// <summary>Steps of a 16-bit number to a unit. The tallest picture reaches five units from its middle.</summary>
    private const double PointSteps = 6000, AxisSteps = 200_000;

    private readonly short _x = (short)Math.Round(point.X * PointSteps), _y = (short)Math.Round(point.Y * PointSteps);
    private readonly short _xx = (short)(axes.X.X * AxisSteps), _xy = (short)(axes.X.Y * AxisSteps);
    private readonly short _yx = (short)(axes.Y.X * AxisSteps), _yy = (short)(axes.Y.Y * AxisSteps);

    public Vec2 Point => new Vec2(_x, _y) * (1 / PointSteps);

    public Mat2 Axes => new Mat2(new(_xx, _xy), new(_yx, _yy)) * (1 / AxisSteps);
}

/// <summary>
/// Draws a picture from many sides and distances, and keeps the features of each view. A frame is searched at octaves
/// only, so the views fill in the sizes between, and the slants that a descriptor alone would not bear.
/// </summary>
/// <param name="picture">The picture, with its transparent parts filled in.</param>
/// <param name="covers">How opaque it is, unless all of it is.</param>
internal sealed unsafe class ViewSampler(PreparedPicture picture, Octaves? covers) : IKernel
{
    /// <summary>
    /// Pixels along the side of a square of the picture's area in the smallest view, and the ratio to the next.
    /// </summary>
    private const double Smallest = 64, Growth = 1.26;

    private const int Sizes = 6;

    /// <summary>Square grey levels: a print's weaker blobs would be lost in a camera's noise.</summary>
    private const float Weakest = 10;

    /// <summary>Pixels that a feature keeps from the picture's edge, beyond which anything may be.</summary>
    private const double Margin = 6;

    /// <summary>Pixels a side of the cells that each keep a blob, in the smallest view and in the largest.</summary>
    private const double FineCell = 7, CoarseCell = 13;

    /// <summary>By how much a view is squeezed, and in how many directions: 0°, 46° and 61° of tilt.</summary>
    private static readonly (double Squeeze, int Directions)[] Tilts = [(1, 1), (1.45, 5), (2.05, 8)];

    private static readonly SampleGrid Line = new(Enumerable.Range(0, 32).Select(x => new Vec2(x, 0)));

    private readonly BlobFinder _blobs = new();
    private readonly Describer _describer = new();
    private readonly GrayPicture _view = new();
    private readonly List<Feature> _features = [];
    private readonly List<Descriptor> _descriptors = [];
    private readonly List<Landmark> _landmarks = [];
    private Mat2 _unitsFromPixels;

    private Vec2 Middle => new Vec2(_view.View.Width - 1, _view.View.Height - 1) * 0.5;

    public (Descriptor[] Descriptors, Landmark[] Landmarks) Run()
    {
        foreach ((double squeeze, int directions) in Tilts)
        {
            for (int size = 0; size < Sizes; size++)
            {
                for (int turn = 0; turn < directions; turn++)
                {
                    // Each size has directions of its own, between those of the next.
                    (double sin, double cos) = double.SinCosPi((turn + size % 2 * 0.5) / directions);
                    double scale = Smallest * Math.Pow(Growth, size) / picture.Extent;
                    Add(Mat2.Stretch(new(cos, sin), scale / squeeze, scale),
                        (int)double.Lerp(FineCell, CoarseCell, size / (Sizes - 1.0)));
                }
            }
        }

        const int Most = 1 << DescriptorIndex.NumberBits;
        return ([.. _descriptors.Take(Most)], [.. _landmarks.Take(Most)]);
    }

    /// <summary>Draws the view. Its pixels are blurred before use, so one sample each will do.</summary>
    [MethodImpl(Kernel)]
    public void Run<TWidth>()
        where TWidth : unmanaged
    {
        Mat2 axes = picture.TexelsFromUnits * _unitsFromPixels;
        int level = Math.Clamp(Math.ILogB(Math.Sqrt(axes.Determinant) / 0.9), 0, picture.Levels.Count - 1);
        (LumaView source, LumaView view) = (picture.Levels[level], _view.View);
        axes *= 1.0 / (1 << level);
        Vec2 origin = Octaves.ToLevel(picture.ToTexel(default), level) - axes * Middle;
        float* values = stackalloc float[Line.Count];
        for (int y = 0; y < view.Height; y++)
        {
            for (int x = 0; x < view.Width; x += Line.Count)
            {
                Line.Take<TWidth>(source, origin + axes * new Vec2(x, y), axes, values);
                for (int i = 0; i < Line.Count; i += Wide<float, TWidth>.Count)
                    Moves<TWidth>.StoreBytes(
                        (Wide<float, TWidth>.Load(values + i) + 0.5f).Truncate().Bits, view.Row(y) + x + i);
            }
        }
    }

    [MethodImpl(Kernel)]
    private void Add(in Mat2 pixelsFromUnits, int cell)
    {
        (Vec2 right, Vec2 down) = (pixelsFromUnits.X * picture.Half.X, pixelsFromUnits.Y * picture.Half.Y);
        _view.Resize(
            (int)(2 * (Math.Abs(right.X) + Math.Abs(down.X))), (int)(2 * (Math.Abs(right.Y) + Math.Abs(down.Y))));
        Mat2 back = _unitsFromPixels = pixelsFromUnits.Inverse();
        Dispatch.Run(this);
        Vec2 inner =
            picture.Half - new Vec2(double.Hypot(back.X.X, back.Y.X), double.Hypot(back.X.Y, back.Y.Y)) * Margin;
        _features.Clear();
        foreach (Blob blob in _blobs.Find(_view.View, cell, Weakest))
        {
            Vec2 point = back * (blob.Pixel - Middle);
            if (Math.Abs(point.X) < inner.X && Math.Abs(point.Y) < inner.Y && IsOpaque(point, back))
                _features.Add(new() { Pixel = blob.Pixel, Axes = Mat2.Turn(new(1, 0)) });
        }

        _describer.Describe(_blobs.Smooth, CollectionsMarshal.AsSpan(_features), 0);
        foreach (ref readonly Feature feature in CollectionsMarshal.AsSpan(_features))
        {
            _descriptors.Add(feature.Descriptor);
            _landmarks.Add(new(back * (feature.Pixel - Middle), back * feature.Axes));
        }
    }

    private bool IsOpaque(Vec2 point, in Mat2 unitsFromPixels)
    {
        if (covers is null)
            return true;
        double texels = Margin * Math.Sqrt((picture.TexelsFromUnits * unitsFromPixels).Determinant);
        int level = Math.Clamp(Math.ILogB(texels), 0, covers.Count - 1);
        return covers[level].Sample(Octaves.ToLevel(picture.ToTexel(point), level)) > 0.75 * byte.MaxValue;
    }
}
