using System.Numerics;
using Overlens.Simd;

namespace Overlens.Rendering.Reflections;

/// <summary>
/// Shows on a frame how it was folded: around each mirroring object its rectangle in white, the edges of the cube's
/// faces where they lie in the frame, and the lit circle; and in the bottom left corner the first object's cube,
/// unfolded.
/// </summary>
internal static class FoldDiagram
{
    private const int White = unchecked((int)0xFFFFFFFF), Yellow = unchecked((int)0xFF00E0FF),
        Cyan = unchecked((int)0xFFFFE000), Red = unchecked((int)0xFF4040FF);

    /// <summary>The faces of the cross: column, row, the way out, and the ways right and down in it.</summary>
    private static readonly (int Column, int Row, Vector3 Out, Vector3 Right, Vector3 Down)[] Cross =
    [
        (0, 1, -Vector3.UnitX, Vector3.UnitZ, Vector3.UnitY), (1, 1, Vector3.UnitZ, Vector3.UnitX, Vector3.UnitY),
        (2, 1, Vector3.UnitX, -Vector3.UnitZ, Vector3.UnitY), (3, 1, -Vector3.UnitZ, -Vector3.UnitX, Vector3.UnitY),
        (1, 0, -Vector3.UnitY, Vector3.UnitX, Vector3.UnitZ), (1, 2, Vector3.UnitY, Vector3.UnitX, -Vector3.UnitZ),
    ];

    /// <summary>The diagram as premultiplied RGBA pixels, or null if nothing mirrors.</summary>
    public static int[]? Make(DrawList draws, int width, int height)
    {
        Optics[] all = [.. draws.Objects.ToArray().Where(thing => thing.Mirrors).Select(thing => thing.Optics)];
        if (all.Length == 0)
            return null;
        var canvas = new Canvas(new int[width * height], width, height);
        foreach (Fold fold in all.Select(optics => optics.Fold).OfType<Fold>())
            DrawFold(canvas, fold);
        DrawCube(canvas, all[0].Cube, Math.Min(width / 10, height / 6));
        return canvas.Pixels;
    }

    private static void DrawFold(Canvas canvas, Fold fold)
    {
        for (int side = 0; side < 4; side++)
        {
            (Vector2 from, Vector2 to) = (Corner(side), Corner(side + 1));
            canvas.Curve(White, t => fold.InnerCenter + Vector2.Lerp(from, to, t) * fold.InnerHalf);
            canvas.Curve(Yellow, t => Place(new(Vector2.Lerp(from, to, t), 1)));
            canvas.Curve(Yellow, t => Place(new(from, 1 - 2 * t)));
            canvas.Curve(Cyan, t => Place(new(Vector2.Lerp(from, to, t), -1)));
        }

        if (fold.Area.IsRound)
            canvas.Curve(
                Red, t => fold.Area.Center + new Vector2(float.CosPi(2 * t), float.SinPi(2 * t)) * fold.Area.Radius);

        static Vector2 Corner(int i) => new(((i + 1) & 2) - 1, (i & 2) - 1);

        Vector2 Place(Vector3 direction)
        {
            fold.Locate<Width128>(Vector3.Normalize(direction), out Vector3Wide<Width128> place);
            return new(place.X.Largest(), place.Y.Largest());
        }
    }

    private static void DrawCube(Canvas canvas, CubeMap cube, int side)
    {
        foreach ((int column, int row, Vector3 outwards, Vector3 right, Vector3 down) in Cross)
        {
            for (int i = 0; i < side * side; i++)
            {
                Vector3Wide<Width128> direction =
                    outwards + right * ((2 * (i % side) + 1f) / side - 1) + down * ((2 * (i / side) + 1f) / side - 1);
                cube.Sample(direction, 2f / side, direction.X > -2, out Vector3Wide<Width128> color);
                canvas.Set(column * side + i % side, canvas.Height - (3 - row) * side + i / side, Byte(color.X)
                    | Byte(color.Y) << 8 | Byte(color.Z) << 16 | 0xFF << 24);
            }
        }

        static int Byte(Wide<float, Width128> value) => (int)(255 * value.Largest());
    }

    private readonly record struct Canvas(int[] Pixels, int Width, int Height)
    {
        public void Set(int x, int y, int color)
        {
            if (x >= 0 && y >= 0 && x < Width && y < Height)
                Pixels[y * Width + x] = color;
        }

        public void Curve(int color, Func<float, Vector2> at)
        {
            for (int step = 0, steps = 2 * (Width + Height); step <= steps; step++)
            {
                Vector2 point = at((float)step / steps);
                for (int i = 0; i < 4; i++)
                    Set((int)point.X + i % 2, (int)point.Y + i / 2, color);
            }
        }
    }
}
