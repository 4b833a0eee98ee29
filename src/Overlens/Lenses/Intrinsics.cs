using Overlens.Imaging;

namespace Overlens.Lenses;

/// <summary>A picture's size and OpenCV's camera matrix for it, all in pixels.</summary>
/// <param name="Width">The picture's width.</param>
/// <param name="Height">The picture's height.</param>
/// <param name="Fx">The focal length across.</param>
/// <param name="Fy">The focal length down.</param>
/// <param name="Cx">The principal point's column.</param>
/// <param name="Cy">The principal point's row.</param>
public readonly record struct Intrinsics(int Width, int Height, double Fx, double Fy, double Cx, double Cy)
{
    /// <summary>The matrix's entry between <see cref="Fx"/> and <see cref="Cx"/>; 0 for nearly every camera.</summary>
    public double Skew { get; init; }

    /// <summary>For the turned picture. A turn that swaps rows and columns loses the skew.</summary>
    internal Intrinsics Turned(PictureTurn turn)
    {
        (double cx, double cy) = turn.Pixel(new(Cx, Cy), Width, Height);
        return turn.Swaps
            ? new(Height, Width, Fy, Fx, cx, cy)
            : this with { Cx = cx, Cy = cy, Skew = turn.FlipsX == turn.FlipsY ? Skew : 0 - Skew };
    }
}
