using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Tracking.Squares.Fitting;
using Overlens.Tracking.Squares.Reading;
using Overlens.Tracking.Squares.Search;

namespace Overlens.Tracking.Squares.Training;

/// <summary>A black frame with something in it, found without knowing what that is.</summary>
/// <param name="Lens">The lens that was assumed. Any pinhole gives the same pixels.</param>
/// <param name="View">The frame's outline, turned so that its top is the picture's.</param>
/// <param name="Border">How far the black reaches in from the outline, as a share of the side.</param>
internal sealed record FramedSquare(Lens Lens, SquareView View, double Border)
{
    /// <summary>Shares of the side: frames that differ by less are the same, but for blur and the printer.</summary>
    public const double BorderTolerance = 0.04;

    /// <summary>Pixels of white put around the picture, so that a marker that fills it has an outline.</summary>
    private const int Margin = 16;

    /// <summary>
    /// A smaller square, in pixels or as a share of the picture's shorter side, is a detail of something else.
    /// </summary>
    private const double MinPixels = 24, MinShare = 0.05;

    /// <summary>A frame is at most this far from the darkest grey within its outline towards the lightest.</summary>
    private const double MaxFrameLevel = 0.35;

    public Quad Corners => new(Pixel(0, 0), Pixel(1, 0), Pixel(1, 1), Pixel(0, 1));

    /// <summary>
    /// Of the innermost, the largest whose frame is about <paramref name="border"/> wide, or else the largest of all.
    /// </summary>
    public static unsafe FramedSquare? Find(Frame picture, double border)
    {
        (int width, int height) = (picture.Width + 2 * Margin, picture.Height + 2 * Margin);
        using Frame gray = picture.ConvertTo(PixelFormat.Gray8);
        byte[] padded = new byte[width * height];
        Array.Fill(padded, byte.MaxValue);
        for (int y = 0; y < gray.Height; y++)
            gray.Row(y).CopyTo(padded.AsSpan((y + Margin) * width + Margin));

        double shortest = Math.Max(MinPixels, MinShare * Math.Min(picture.Width, picture.Height));
        fixed (byte* start = padded)
        {
            List<FramedSquare> all = Search(new(start, width, height, width), shortest);
            bool Suits(FramedSquare square) => Math.Abs(square.Border - border) < BorderTolerance;

            // What lies around a marker is a dark table or a screen's bezel.
            return all.Where(outer => !all.Any(inner => (Suits(inner) || !Suits(outer)) && outer.Encloses(inner)))
                .MaxBy(square => (Suits(square), square.Corners.Area));
        }
    }

    /// <summary>Where a point of the square is in the picture.</summary>
    public Vec2 Pixel(double u, double v) => Lens.Project(View.Ray(u, v)) - new Vec2(Margin, Margin);

    private static List<FramedSquare> Search(LumaView picture, double shortest)
    {
        Lens lens = PinholeLens.FromFieldOfView(picture.Width, picture.Height, 60);
        (Threshold threshold, BitMask mask, ContourTracer tracer, RoughQuad quad, Pyramid pyramid) =
            (new(), new(), new(), new(), new());
        List<FramedSquare> found = [];
        var area = new SearchArea(picture, default, 1);
        for (int level = 0; ; level++)
        {
            mask.Resize(area.Picture.Width, area.Picture.Height);
            threshold.Apply(area, Cut.Middle, mask, 0, mask.Height);
            tracer.Start(mask, 0, mask.Height);
            while (tracer.MoveNext())
            {
                // A square that a finer level has found was measured better there.
                if (quad.TryFit(tracer, darkWanted: true, lightWanted: false) && EdgeFit.HasEdges(quad, area.Picture)
                    && EdgeFit.Fit(quad, area, picture, lens) is { } candidate
                    && Measure(candidate.With(candidate.View, default), shortest) is { } square
                    && !found.Any(square.Repeats))
                {
                    found.Add(square);
                }
            }

            if (Math.Min(area.Picture.Width, area.Picture.Height) < 2 * Threshold.MinWidth)
                break;
            area = new(pyramid.Halve(area.Picture, level), default, 2 * area.Scale);
        }

        // The reductions' memory is only pointed at.
        GC.KeepAlive((threshold, mask, tracer, quad, pyramid));
        return found;
    }

    private static FramedSquare? Measure(in Candidate candidate, double shortest)
    {
        if (!(Math.Min(candidate.PixelsAcross, candidate.PixelsDown) >= shortest)
            || FrameWidth.Measure(candidate) is not (< FrameWidth.Widest and var border) || !IsBlack(candidate, border))
        {
            return null;
        }

        Quad corners = candidate.Corners;
        int top = Enumerable.Range(0, 4)
            .MaxBy(side => (corners[side + 1] - corners[side]) is var along ? along.X / along.Length : 0);
        return new(candidate.Lens, candidate.View.Turned(top), border);
    }

    /// <summary>
    /// Whether the middle of the frame is as dark as ink all around, which a table under a sheet is not.
    /// </summary>
    private static bool IsBlack(in Candidate candidate, double border)
    {
        const int Steps = 32;
        float darkest = float.MaxValue, lightest = 0, frame = 0;
        for (int i = 0; i < Steps * Steps; i++)
        {
            (int x, int y) = (i % Steps, i / Steps);
            float value = candidate.Sample(
                border / 2 + (1 - border) * x / (Steps - 1), border / 2 + (1 - border) * y / (Steps - 1));
            (darkest, lightest) = (Math.Min(darkest, value), Math.Max(lightest, value));
            frame = Math.Min(x, y) == 0 || Math.Max(x, y) == Steps - 1 ? Math.Max(frame, value) : frame;
        }

        return frame - darkest <= MaxFrameLevel * (lightest - darkest);
    }

    private bool Encloses(FramedSquare other) =>
        other.Corners.Area < Corners.Area && Corners.Contains(other.Corners.Center);

    private bool Repeats(FramedSquare other) =>
        (Corners.Center - other.Corners.Center).Length < BorderTolerance * Math.Sqrt(Corners.Area)
        && Math.Abs(Math.Sqrt(Corners.Area / other.Corners.Area) - 1) < BorderTolerance;
}
