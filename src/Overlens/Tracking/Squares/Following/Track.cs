using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Tracking.Poses;
using Overlens.Tracking.Video;

namespace Overlens.Tracking.Squares.Following;

/// <summary>One printed marker, followed from frame to frame.</summary>
internal struct Track
{
    /// <summary>The search window reaches beyond the marker by this share of its extent, and these pixels.</summary>
    private const double SlackShare = 0.3, SlackPixels = 8;

    /// <summary>A change of a marker's proportions from one frame to the next that noise hardly makes.</summary>
    private const double SuddenDistortion = 0.015;

    private CornerFilter _filter;
    private Vec2 _step;
    private Pose? _pose;

    public Track(in Detection detection, double size) =>
        (Detection, Size, _filter) = (detection, size, new(detection.Corners));

    /// <summary>The marker as last seen, smoothed.</summary>
    public Detection Detection { get; private set; }

    public double Size { get; }

    /// <summary>As last solved.</summary>
    public Marker Marker { get; private set; }

    public readonly FlatSight Sight =>
        new(Detection.Family, Detection.Id, Detection.View, Math.Sqrt(Detection.Corners.Area), Detection.Noise)
        {
            IsHeld = Missed > 0,
        };

    /// <summary>Frames since it was last seen.</summary>
    public int Missed { get; private set; }

    /// <summary>Pixels by which it will have moved since it was last seen, if it keeps its speed.</summary>
    public readonly Vec2 ExpectedStep => _step * (Missed + 1);

    public readonly Vec2 ExpectedCenter => Detection.Corners.Center + _step;

    /// <summary>Where it will be if it keeps its speed, stops, or goes twice as fast.</summary>
    public readonly PixelBox Window(PixelBox frame)
    {
        (double left, double top, double right, double bottom) = (frame.Right, frame.Bottom, frame.Left, frame.Top);
        for (int i = 0; i < 8; i++)
        {
            (double x, double y) = Detection.Corners[i] + _step * (i / 4 * 2);
            (left, top, right, bottom) = (Math.Min(left, x), Math.Min(top, y), Math.Max(right, x), Math.Max(bottom, y));
        }

        double slack = SlackPixels + SlackShare * Math.Sqrt(Detection.Corners.Area);
        return frame.Intersect(
            new((int)(left - slack), (int)(top - slack), (int)(right + slack), (int)(bottom + slack)));
    }

    public readonly bool IsOf(in Detection detection) =>
        detection.Family == Detection.Family && detection.Id == Detection.Id;

    /// <summary>
    /// Whether a sight of it may have taken a cover's edge for a side. A code's inner edges rule that out, but of a
    /// pattern only the outline is fitted.
    /// </summary>
    public readonly bool Doubts(in Detection seen) => seen.Family is PatternFamily
        && (!seen.IsWhole || (seen.Proportions - Detection.Proportions).Length > SuddenDistortion);

    /// <summary>Takes a new sight of the marker. After a jump, what went before says nothing about it.</summary>
    public void Update(in Detection seen, double seconds, Lens lens, bool afterCut)
    {
        Vec2 moved = seen.Corners.Center - Detection.Corners.Center;
        if (afterCut || (seen.Corners.Center - ExpectedCenter).Length > 2 * Math.Sqrt(seen.Corners.Area))
        {
            this = new(seen, Size);
            return;
        }

        _filter.Update(seen.Corners, seconds * (Missed + 1));
        (_step, Missed) = (moved * (1.0 / (Missed + 1)), 0);
        Quad corners = _filter.Corners;
        Detection = lens.View(corners) is { } view ? seen with { View = view, Corners = corners } : seen;
    }

    public void Hold() => Missed++;

    public Marker Solve(Lens lens, double zoom)
    {
        if (Missed > 0)
            return Marker = Marker with { IsHeld = true };
        PoseChoice choice = Sight.Zoomed(zoom).Solve(Size, lens, _pose);
        _pose = choice.Pose;
        return Marker = choice.ToMarker(Detection.Family.Name, Detection.Id, Detection.Corners);
    }
}
