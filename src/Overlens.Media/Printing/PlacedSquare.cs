using Overlens.Geometry;
using SkiaSharp;

namespace Overlens.Media.Printing;

/// <summary>A plain, upright square among a board's markers on a sheet.</summary>
/// <param name="Corner">Its top left corner.</param>
/// <param name="Side">Its side.</param>
internal sealed record PlacedSquare(Vec2 Corner, double Side)
{
    /// <summary>A share of the side. The page's own edge adds to it.</summary>
    private const double Margin = 0.5;

    /// <summary>Two opposite corners of the square with its margin.</summary>
    public Vec2[] Extent => [Corner - new Vec2(Side, Side) * Margin, Corner + new Vec2(Side, Side) * (1 + Margin)];

    public Mark Draw(bool inverted) => new Shape(
        Corner, [[default, new(Side, 0), new(Side, Side), new(0, Side)]], inverted ? SKColors.White : SKColors.Black);
}
