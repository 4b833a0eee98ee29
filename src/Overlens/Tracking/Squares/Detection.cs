using Overlens.Geometry;
using Overlens.Markers;
using Overlens.Tracking.Squares.Fitting;

namespace Overlens.Tracking.Squares;

/// <summary>Why a square gets no pose, though the user should hear of it.</summary>
[Flags]
internal enum Oddity
{
    None = 0,

    /// <summary>It reads only in a mirror.</summary>
    Mirrored = 1,

    /// <summary>It is white on black, which was not asked for.</summary>
    Inverted = 2,

    /// <summary>Its cells lie as its family's do, but spell no known code.</summary>
    Unknown = 4,
}

/// <summary>A marker as measured in one frame, before any pose or history.</summary>
/// <param name="Family">Its family.</param>
/// <param name="Id">Its id.</param>
/// <param name="View">Its square, upright.</param>
/// <param name="Corners">The same in pixels.</param>
/// <param name="Noise">The standard deviation of the corners' coordinates, roughly, in pixels.</param>
internal readonly record struct Detection(MarkerFamily Family, int Id, SquareView View, Quad Corners, double Noise)
{
    /// <summary>Cells by which a border must differ from its family's to be another one.</summary>
    public const double OtherBorderCells = 0.3;

    public Oddity Oddity { get; init; }

    /// <summary>Whether no accident could look like it, even among all the families that there are.</summary>
    public bool IsSure { get; init; }

    /// <summary>Whether all of its outline and its edges were seen.</summary>
    public bool IsWhole { get; init; }

    /// <summary>The print's shape. It is that of the layout's square, which is the view if the borders agree.</summary>
    public PrintShape Shape { get; init; }

    /// <summary>Its view's <see cref="SquareView.Proportions"/> when it was last read.</summary>
    public Vec2 Proportions { get; init; }

    /// <summary>Whether it is lighter just inside its outline than just outside.</summary>
    public bool LightInside { get; init; }

    /// <summary>The share of the side that its border takes at each end, if that is not its family's.</summary>
    public double? OtherBorder => Shape.Offsets[PrintShape.AllSides] is var offset
        && Math.Abs(offset) * Family.Layout.CellsPerSide > OtherBorderCells
        ? (Family.Layout.Border + offset) / (1 + 2 * offset)
        : null;

    /// <summary>A border of another width moves the corners. One side that is out of place does not.</summary>
    public static Detection Of(MarkerFamily family, int id, in FittedMarker fit)
    {
        Candidate marker = fit.Marker;
        if (marker.Shape.Offsets[PrintShape.AllSides] is not 0 and var offset)
            marker = marker.With(marker.View.Grown(offset), default);
        return new(family, id, marker.View, marker.Corners, fit.Noise)
        {
            IsWhole = fit.IsWhole,
            Proportions = marker.View.Proportions,
            Shape = fit.Marker.Shape,
            LightInside = marker.LightInside,
        };
    }

    /// <summary>Whether another is of its family, about as large and near, as on a board.</summary>
    public bool IsBeside(in Detection other) => (Family, Oddity) == (other.Family, other.Oddity)
        && Corners.Area / other.Corners.Area is > 0.5 and < 2
        && (Corners.Center - other.Corners.Center).Length
        < 3 * Math.Max((Corners[2] - Corners[0]).Length, (Corners[3] - Corners[1]).Length);
}
