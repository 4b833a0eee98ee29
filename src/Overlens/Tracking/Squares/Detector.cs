using System.Runtime.InteropServices;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Threading;
using Overlens.Tracking.Squares.Reading;
using Overlens.Tracking.Squares.Search;

namespace Overlens.Tracking.Squares;

/// <summary>
/// Finds the markers in a grey picture, or in part of it. It makes a few passes, each a threshold and a search for
/// outlines, over the picture and its reductions; a pass skips the markers that earlier ones found. What is left of
/// the lines is then searched for outlines that are broken.
/// </summary>
internal sealed class Detector
{
    /// <summary>Pixels: a smaller share of a pass is done sooner than another thread wakes.</summary>
    private const int MinBandPixels = 150_000;

    /// <summary>Pixels: a reduction that is lower than this holds no marker that the one before it missed.</summary>
    private const int MinHeight = 24;

    /// <summary>
    /// Share of a marker's outline that lies on an edge, even if a finger or the picture's rim has the rest. A blurred
    /// one has less, and is left to the reductions, where there are few lines.
    /// </summary>
    private const double MinSteepShare = 0.7, MinSteepShareReduced = 0.4;

    private readonly Workers _workers;
    private readonly Band[] _bands;
    private readonly BitMask _mask = new();
    private readonly BrokenOutlines _broken = new();
    private readonly StretchPool _stretches = new();
    private readonly Pyramid _pyramid = new();
    private readonly Action<int, int> _threshold, _search;
    private readonly bool _darkWanted, _lightWanted, _mayBePlain;
    private Findings _found = null!;
    private Lens _lens = null!;
    private LumaView _frame;
    private SearchArea _area;
    private Cut _cut;
    private int _bandHeight;

    public Detector(MarkerFamily[] families, TrackerOptions options, Workers workers)
    {
        bool negatives = options.WhiteOnBlack || options.Survey;
        _workers = workers;
        _bands = [.. Enumerable.Range(0, workers.Count).Select(_ => new Band(new(families, options)))];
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
        LumaView frame, Lens lens, PixelBox window, Findings found, (MarkerFamily Family, int Id)? sought = null)
    {
        (_frame, _lens, _found) = (frame, lens, found);
        _area = new(frame.Crop(window), new(window.Left, window.Top), 1) { IsFaint = Threshold.IsFaint(frame) };
        for (int level = 0; !found.Has(sought, window); level++)
        {
            Pass(Cut.Middle);
            if (found.Has(sought, window))
                break;
            Pass(Cut.Low);
            if (!found.Has(sought, window))
                MendOutlines();
            if (_area.Picture.Width < 2 * Threshold.MinWidth || _area.Picture.Height < 2 * MinHeight)
                break;
            _area = _area with { Picture = _pyramid.Halve(_area.Picture, level), Scale = 2 * _area.Scale };
        }
    }

    private void Pass(Cut cut)
    {
        (int width, int height) = (_area.Picture.Width, _area.Picture.Height);
        int bands = Math.Clamp(width * height / MinBandPixels, 1, _bands.Length);
        _cut = cut;
        _bandHeight = (height / bands / Threshold.Tile + 1) * Threshold.Tile;
        if (cut == Cut.Middle)
            _mask.Resize(width, height);
        _workers.Run(bands, _threshold);
        foreach (ref readonly Detection known in _found.All)
        {
            // Tracing the cells of what has been found again would cost as much as the rest.
            if (!known.Family.Layout.HasHole)
                _mask.ClearSeeds(_area.FromFrame(known.Corners), 0, height);
        }

        _workers.Run(bands, _search);
        if (cut == Cut.Middle)
            _stretches.Clear();
        foreach (Band band in _bands.AsSpan(0, bands))
        {
            foreach (ref readonly Detection detection in CollectionsMarshal.AsSpan(band.Found))
                _found.Add(detection);
            _found.TakeDoubtful(band.Reader.Doubtful);
            if (cut == Cut.Middle)
                _stretches.Add(band.Stretches);
        }

        _found.Vouch();
    }

    /// <summary>Looks among the stretches that belong to no marker yet for markers whose outline is broken.</summary>
    private void MendOutlines()
    {
        foreach (ref readonly Detection known in _found.All)
        {
            if (!known.Family.Layout.HasHole)
                _stretches.RemoveInside(_area.FromFrame(known.Corners));
        }

        _broken.Find(_stretches.All, _area.Picture, _darkWanted, _lightWanted);
        Band band = _bands[0];
        foreach (ref readonly BrokenOutlines.Outline outline in CollectionsMarshal.AsSpan(_broken.Found))
        {
            band.Quad.Take(outline);
            if (IsWorthReading(band.Quad) && Read(band) is { } detection)
                _found.Add(detection);
        }

        _found.TakeDoubtful(band.Reader.Doubtful);
        _found.Vouch();
    }

    private int Bottom(int band) => Math.Min((band + 1) * _bandHeight, _mask.Height);

    private void ThresholdBand(int band, int _) =>
        _bands[band].Threshold.Apply(_area, _cut, _mask, band * _bandHeight, Bottom(band));

    [MethodImpl(Kernel)]
    private void SearchBand(int index, int _)
    {
        Band band = _bands[index];
        RoughQuad quad = band.Quad;
        band.Found.Clear();
        band.Stretches.Clear();
        band.Tracer.Start(_mask, index * _bandHeight, Bottom(index));

        // The low cut is for edges that are weak beside the brightest nearby, so it doesn't ask for steep ones.
        bool middle = _cut == Cut.Middle;
        while (band.Tracer.MoveNext())
        {
            if (middle)
                band.Points.Take(band.Tracer, _mask, _area.Picture);
            if ((!middle || band.Points.SteepShare >= (_area.Scale > 1 ? MinSteepShareReduced : MinSteepShare))
                && quad.TryFit(band.Tracer, _darkWanted, _lightWanted) && EdgeFit.HasEdges(quad, _area.Picture))
            {
                if (!IsWorthReading(quad))
                    continue;
                if (Read(band) is { } detection)
                {
                    band.Found.Add(detection);
                    if (!detection.Family.Layout.HasHole)
                        _mask.ClearSeeds(_area.FromFrame(detection.Corners), index * _bandHeight, Bottom(index));
                    continue;
                }
            }

            if (middle)
                Stretch.Collect(band.Points, band.Tracer.Key, band.Stretches);
        }
    }

    private Detection? Read(Band band) =>
        EdgeFit.Fit(band.Quad, _area, _frame, _lens) is { } candidate ? band.Reader.Read(candidate, _area.Scale) : null;

    private bool IsWorthReading(RoughQuad quad) =>
        !_found.Covers(_area.ToFrame(quad.Corners)) && (_mayBePlain || !quad.IsPlain(_area.Picture));

    /// <summary>What one thread needs for its rows of a pass.</summary>
    private sealed record Band(MarkerReader Reader)
    {
        public Threshold Threshold { get; } = new();

        public ContourTracer Tracer { get; } = new();

        public SteepPoints Points { get; } = new();

        public RoughQuad Quad { get; } = new();

        public List<Detection> Found { get; } = new(16);

        /// <summary>The straight parts of the lines that were no marker's.</summary>
        public List<Stretch> Stretches { get; } = new(256);
    }
}
