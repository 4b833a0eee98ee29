using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Tracking.Poses;
using Overlens.Tracking.Video;

namespace Overlens.Tracking.Pictures;

/// <summary>A picture that a tracker looks for.</summary>
internal sealed record SoughtPicture(PictureFamily Family, int Id, double Size)
{
    public PreparedPicture Prepared { get; } = PreparedPicture.Of(Family.Pictures[Id]);
}

/// <summary>One print of a picture, followed from frame to frame.</summary>
internal struct PictureTrack
{
    /// <summary>Pixels: a picture is not held where it was once it may be so far from there.</summary>
    private const double Astray = 6;

    private CornerFilter _filter;
    private bool _isFiltered;
    private Pose? _pose;
    private PlaneView _steady;
    private Quad _corners;

    /// <summary>Pixels by which it moved in the last frame. One that was just found may be flying by.</summary>
    private double _speed = 2 * Astray;

    /// <summary>The homography of its own plane by which it moved in the last frame.</summary>
    private Mat3 _step = Mat3.Identity;

    public PictureTrack(SoughtPicture sought, in Alignment found, Lens lens)
    {
        (Sought, Last, IsNew, Surprise) = (sought, found, true, 4);
        Steady(lens, 0);
    }

    public SoughtPicture Sought { get; }

    public Alignment Last { get; private set; }

    /// <summary>As last solved.</summary>
    public Marker Marker { get; private set; }

    /// <summary>Whether it has not been reported yet.</summary>
    public bool IsNew { get; private set; }

    /// <summary>Frames since it was last seen.</summary>
    public int Missed { get; private set; }

    /// <summary>Pixels by which it has lately been off where it was expected.</summary>
    public double Surprise { get; private set; }

    /// <summary>Whether it has been missed for too long to be held.</summary>
    public readonly bool IsGone => Missed > Roll.HoldFrames || Missed * _speed > Astray;

    /// <summary>Where it will be if it keeps its speed.</summary>
    public readonly PlaneView Expected => Last.View.Moved(Missed == 0 ? _step : _step * _step);

    public readonly FlatSight Sight =>
        new(Sought.Family, Sought.Id, _steady.Part(Last.Low, Last.High), Last.Pixels, Last.Noise)
        {
            Middle = (Last.Low + Last.High) * 0.5,
            Sides = Last.High - Last.Low,
            IsHeld = Missed > 0,
        };

    /// <summary>Takes a sight that continues the last.</summary>
    public void Follow(in Alignment found, Lens lens, double seconds)
    {
        (Surprise, _speed) = (Math.Max(found.Distance(Expected, lens), Surprise / 2), found.Distance(Last.View, lens));
        _step = Missed == 0 ? Last.View.Matrix.Inverse() * found.View.Matrix : Mat3.Identity;
        Last = found;
        Steady(lens, seconds * (Missed + 1));
        Missed = 0;
    }

    /// <summary>Takes a sight that has nothing to do with the last.</summary>
    public void Jump(in Alignment found, Lens lens) =>
        this = new(Sought, found, lens) { IsNew = IsNew, Marker = Marker, _speed = found.Distance(Last.View, lens) };

    public void Hold() => Missed++;

    public Marker Solve(Lens lens, double zoom)
    {
        if (Missed > 0)
            return Marker = Marker with { IsHeld = true };
        PoseChoice choice = Sight.Zoomed(zoom).Solve(Sought.Size, lens, _pose);
        (_pose, IsNew) = (choice.Pose, false);
        return Marker = choice.ToMarker(Sought.Family.Name, Sought.Id, _corners);
    }

    /// <summary>Smooths its corners, unless they lie far outside the frame. A close-up is steady as it is.</summary>
    private void Steady(Lens lens, double seconds)
    {
        (PlaneView view, PreparedPicture picture) = (Last.View, Sought.Prepared);
        Vec2 Pixel(int corner) => lens.Extrapolate(view.Ray(picture.Corner(corner)));
        (_steady, _corners) = (view, new(Pixel(0), Pixel(1), Pixel(2), Pixel(3)));
        bool near = true;
        for (int i = 0; i < 4; i++)
        {
            Vec2 seen = lens.Project(view.Ray(picture.Corner(i)));
            near &= (seen - new Vec2(lens.Width, lens.Height) * 0.5).Length < lens.Width + lens.Height;
        }

        if (!near || !_isFiltered)
        {
            (_filter, _isFiltered) = (new(_corners), near);
            return;
        }

        _filter.Update(_corners, seconds);
        if (lens.View(_filter.Corners) is { } steady)
            (_steady, _corners) = (PlaneView.Of(steady, picture.Half), _filter.Corners);
    }
}
