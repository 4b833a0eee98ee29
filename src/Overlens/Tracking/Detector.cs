using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Threading;
using Overlens.Tracking.Reading;
using Overlens.Tracking.Search;

namespace Overlens.Tracking;

/// <summary>
/// Finds the markers in a grey picture, or in part of it. It makes a few passes, each a threshold and a search for
/// outlines, over the picture and its reductions; a pass skips the markers that earlier ones found.
/// </summary>
internal sealed class Detector
{
    /// <summary>Pixels: a smaller share of a pass is done sooner than another thread wakes.</summary>
    private const int MinBandPixels = 150_000;

    /// <summary>Pixels: a reduction that is lower than this holds no marker that the one before it missed.</summary>
    private const int MinHeight = 24;

    private readonly Workers _workers;
    private readonly Band[] _bands;
    private readonly BitMask _mask = new();
    private readonly Pyramid _pyramid = new();
    private readonly Action<int, int> _threshold, _search;
    private readonly bool _darkWanted, _lightWanted, _mayBePlain;
    private List<Detection> _found = [];
    private Lens _lens = null!;
    private LumaView _frame;
    private SearchArea _area;
    private Cut _cut;
    private int _bandHeight;

    public Detector(MarkerFamily[] families, bool negatives, Workers workers)
    {
        _workers = workers;
        _bands = [.. Enumerable.Range(0, workers.Count).Select(_ => new Band(new(families, negatives)))];
        _darkWanted = negatives || families.Any(family => !family.Layout.LightInside);
        _lightWanted = negatives || families.Any(family => family.Layout.LightInside);
        _mayBePlain = families.Any(family => family.Layout.HasOuterBits);
        (_threshold, _search) = (ThresholdBand, SearchBand);
    }

    /// <summary>Adds to <paramref name="found"/> the markers in a window that it doesn't hold yet.</summary>
    /// <param name="frame">The whole picture.</param>
    /// <param name="lens">Its lens.</param>
    /// <param name="window">Where to look; at least a tile of the threshold each way.</param>
    /// <param name="found">The markers so far.</param>
    /// <param name="sought">If given, the search ends as soon as this marker is known to be in the window.</param>
    public void Search(
        LumaView frame, Lens lens, PixelBox window, List<Detection> found, (MarkerFamily Family, int Id)? sought = null)
    {
        (_frame, _lens, _found) = (frame, lens, found);
        _area = new(frame.Crop(window), new(window.Left, window.Top), 1);
        for (int level = 0; !Has(sought, window); level++)
        {
            Pass(Cut.Middle);
            if (Has(sought, window))
                break;
            Pass(Cut.Low);
            if (_area.Picture.Width < 2 * Threshold.MinWidth || _area.Picture.Height < 2 * MinHeight)
                break;
            _area = new(_pyramid.Halve(_area.Picture, level), _area.Origin, 2 * _area.Scale);
        }
    }

    private bool Has((MarkerFamily Family, int Id)? sought, PixelBox window)
    {
        foreach (ref readonly Detection detection in CollectionsMarshal.AsSpan(_found))
        {
            // Another print of the same id may be at the window's rim.
            Vec2 off =
                detection.Corners.Center - new Vec2(window.Left + window.Right, window.Top + window.Bottom) * 0.5;
            if ((detection.Family, detection.Id) == sought && Math.Abs(off.X) < window.Width / 4.0
                && Math.Abs(off.Y) < window.Height / 4.0)
                return true;
        }

        return false;
    }

    private void Pass(Cut cut)
    {
        (int width, int height) = (_area.Picture.Width, _area.Picture.Height);
        int bands = Math.Clamp(width * height / MinBandPixels, 1, _bands.Length);
        _cut = cut;
        _bandHeight = (height / bands / Threshold.Tile + 1) * Threshold.Tile;
        _mask.Resize(width, height);
        _workers.Run(bands, _threshold);
        foreach (ref readonly Detection known in CollectionsMarshal.AsSpan(_found))
        {
            // Tracing the cells of what has been found again would cost as much as the rest.
            if (!known.Family.Layout.HasHole)
                _mask.ClearSeeds(_area.FromFrame(known.Corners));
        }

        _workers.Run(bands, _search);
        foreach (Band band in _bands.AsSpan(0, bands))
        {
            foreach (Detection detection in band.Found)
            {
                if (!IsKnown(detection.Corners))
                    _found.Add(detection);
            }
        }
    }

    private int Bottom(int band) => Math.Min((band + 1) * _bandHeight, _mask.Height);

    private void ThresholdBand(int band, int _) =>
        _bands[band].Threshold.Apply(_area.Picture, _cut, _mask, band * _bandHeight, Bottom(band));

    [MethodImpl(Kernel)]
    private void SearchBand(int index, int _)
    {
        Band band = _bands[index];
        RoughQuad quad = band.Quad;
        band.Found.Clear();
        band.Tracer.Start(_mask, index * _bandHeight, Bottom(index));
        while (band.Tracer.MoveNext())
        {
            if (!quad.TryFit(band.Tracer, _darkWanted, _lightWanted) || !EdgeFit.HasEdges(quad, _area.Picture))
                continue;
            if (!IsKnown(_area.ToFrame(quad.Corners))
                && (_mayBePlain || !quad.IsPlain(_area.Picture))
                && EdgeFit.Fit(quad, _area, _lens) is { } view
                && band.Reader.Read(new(_frame, _lens, view, quad.LightInside), _area.Scale) is { } detection)
            {
                band.Found.Add(detection);
            }
        }
    }

    private bool IsKnown(in Quad quad)
    {
        foreach (ref readonly Detection detection in CollectionsMarshal.AsSpan(_found))
        {
            if (detection.Overlaps(quad))
                return true;
        }

        return false;
    }

    /// <summary>What one thread needs for its rows of a pass.</summary>
    private sealed record Band(MarkerReader Reader)
    {
        public Threshold Threshold { get; } = new();

        public ContourTracer Tracer { get; } = new();

        public RoughQuad Quad { get; } = new();

        public List<Detection> Found { get; } = new(16);
    }
}
