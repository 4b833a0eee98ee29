using Overlens.Calibration;
using Overlens.Calibration.Targets;
using Overlens.Geometry;
using SkiaSharp;
using static System.FormattableString;

namespace Overlens.Media.Printing;

/// <summary>A calibration target in its margin, with its spec for a label.</summary>
internal static class TargetPiece
{
    /// <summary>Metres: a printer can't draw finer rows, and a target that is larger has lost its unit.</summary>
    private const double LeastSpacing = 0.0005, GreatestSide = 20;

    /// <summary>Row spacings of blank paper around the ink. The page's own edge adds to it.</summary>
    private const double Margin = 0.5;

    /// <summary>A disc is a polygon that is off by less than a ten-thousandth of its radius.</summary>
    private const int DiscSides = 256;

    /// <exception cref="InputException">The target is too fine or too large.</exception>
    public static Sheet Draw(Target target)
    {
        if (target.Spacing < LeastSpacing || target.Spacing * Math.Max(target.Columns, target.Rows) > GreatestSide)
        {
            throw new InputException(
                Invariant($"{target} can't be printed. Rows must be at least {LeastSpacing * 1000}mm apart ")
                    + Invariant($"and the whole at most {GreatestSide}m long; a length without a unit is in metres."));
        }

        double side = target.Spacing * Sheet.MillimetresPerMetre;
        Sheet ink = target switch
        {
            CircleGrid circles => Discs(circles),
            CharucoBoard board => Charuco(board, side),
            _ => Squares(target.Columns + 1, target.Rows + 1, side, (x, y) => (x + y) % 2 == 0),
        };
        var art = new Sheet(ink.Width + 2 * Margin * side, ink.Height + 2 * Margin * side);
        art.Paste(ink, new(Margin * side, Margin * side));
        return Cutout.Around(art, "target", target.ToString());
    }

    /// <summary>
    /// The resolution near a wanted one, both in pixels a millimetre, at which rows are whole pixels apart, so that
    /// every point is in its place. The count is even, which lets a marker sit in the middle of its square.
    /// </summary>
    public static double WholePixelResolution(Target target, double wanted)
    {
        double side = target.Spacing * Sheet.MillimetresPerMetre;
        return 2 * Math.Max(1, Math.Round(wanted * side / 2)) / side;
    }

    private static Sheet Squares(int columns, int rows, double side, Func<int, int, bool> isDark)
    {
        Vec2[][] squares =
        [
            .. from y in Enumerable.Range(0, rows)
               from x in Enumerable.Range(0, columns)
               where isDark(x, y)
               select new[]
               {
                   new Vec2(x, y) * side, new Vec2(x + 1, y) * side, new Vec2(x + 1, y + 1) * side,
                   new Vec2(x, y + 1) * side,
               },
        ];
        return new(columns * side, rows * side) { Marks = { new Shape(default, squares, SKColors.Black) } };
    }

    private static Sheet Charuco(CharucoBoard board, double side)
    {
        Sheet sheet = Squares(board.Columns, board.Rows, side, board.Layout.IsDark);
        double marker = board.MarkerSide * Sheet.MillimetresPerMetre, inset = (side - marker) / 2;
        for (int id = 0; id < board.Layout.Count(board.Rows); id++)
        {
            (int X, int Y) square = board.Layout.Square(id);
            var corner = new Vec2(square.X * side + inset, square.Y * side + inset);
            sheet.Marks.AddRange(new PlacedMarker(board.Family, id, corner, new(marker, 0)).Draw(inverted: false));
        }

        return sheet;
    }

    private static Sheet Discs(CircleGrid grid)
    {
        double radius = grid.PrintedRadius * Sheet.MillimetresPerMetre;
        Vec2[] rim = [.. Harmonics.Directions(DiscSides).Select(direction => direction * radius)];
        Vec2[] centers =
            [.. grid.Points.Select(p => new Vec2(p.X, p.Y) * Sheet.MillimetresPerMetre + new Vec2(radius, radius))];
        var sheet = new Sheet(centers.Max(center => center.X) + radius, centers[^1].Y + radius);
        sheet.Marks.AddRange(centers.Select(center => new Shape(center, [rim], SKColors.Black)));
        return sheet;
    }
}
