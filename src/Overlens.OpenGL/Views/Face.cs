using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;

namespace Overlens.OpenGL.Views;

/// <summary>
/// A plane on which undistorted views are drawn, and where the lens shows each part of it. A lens has one, or past
/// about 120° the faces of a cube that it sees.
/// </summary>
internal sealed class Face
{
    /// <summary>Cells along a side of the grid. Between its nodes an endoscope is linear to 0.02 px.</summary>
    public const int Cells = 128;

    /// <summary>Stands for the pixel of a direction that the lens can't see; pixel.glsl knows it by its size.</summary>
    private const float Unseen = 1e9f;

    /// <summary>The tangent of half the widest field that one plane serves: 120°.</summary>
    private const double WidestPlane = 1.732;

    /// <summary>
    /// In focal lengths. Straight behind a fisheye one point spreads into a ring, at no finite density.
    /// </summary>
    private const float MaxDensity = 8;

    private readonly (PixelBox Pixels, Vector2 Density)[] _cells = [];

    /// <summary>The plane of a lens that does not distort. Its unit is the pixel, from the picture's corner.</summary>
    private Face(Intrinsics k)
    {
        PlaneFromCamera = Matrix4x4.Identity with
        {
            M11 = (float)k.Fx,
            M21 = (float)k.Skew,
            M22 = (float)k.Fy,
            M31 = (float)(k.Cx + 0.5),
            M32 = (float)(k.Cy + 0.5),
        };
        Seen = new(default, new(k.Width, k.Height));
    }

    private Face(Lens lens, Vector3 right, Vector3 forward, float extent)
    {
        Vector3 down = Vector3.Cross(forward, right);
        PlaneFromCamera =
            Matrix4x4.Transpose(Matrix4x4.Create(new(right, 0), new(down, 0), new(forward, 0), Vector4.UnitW));
        (GridStart, GridStep) = (-extent, 2 * extent / Cells);
        Grid = new Vector2[(Cells + 1) * (Cells + 1)];
        for (int i = 0; i < Grid.Length; i++)
        {
            Vector2 place = Node(i % (Cells + 1), i / (Cells + 1));
            Vec2 pixel = lens.Project(Vec3.From(right * place.X + down * place.Y + forward));
            Grid[i] = pixel.Length < Unseen / 100 ? new((float)pixel.X, (float)pixel.Y) : new(Unseen);
        }

        _cells = new (PixelBox, Vector2)[Cells * Cells];
        Region seen = Region.Empty;
        for (int i = 0; i < _cells.Length; i++)
        {
            (int row, int column) = Math.DivRem(i, Cells);
            _cells[i] = MeasureCell(lens, Grid.AsSpan(row * (Cells + 1) + column));
            if (!_cells[i].Pixels.IsEmpty)
                seen = seen.Union(new(Node(column - 1, row - 1), Node(column + 2, row + 2)));
        }

        // Neighbours overlap by more than rounding, so that no ray falls between them.
        Seen = seen.Intersect(new(new(-extent * 1.0001f), new(extent * 1.0001f)));
    }

    /// <summary>A point's place on the plane is x and y over z after this.</summary>
    public Matrix4x4 PlaneFromCamera { get; }

    /// <summary>The part that shows in the picture.</summary>
    public Region Seen { get; }

    /// <summary>The pixel of each node of a square grid, row by row; null if the plane is the picture itself.</summary>
    public Vector2[]? Grid { get; }

    public bool IsPicture => Grid is null;

    public float GridStart { get; }

    public float GridStep { get; }

    public static Face[] Of(Lens lens)
    {
        if (lens is PinholeLens or BrownLens && lens.Coefficients.All(k => k == 0))
            return [new(lens.Intrinsics)];

        // Ever narrower cones are tried, until one cuts the picture.
        const double Narrowing = 1.1;
        double extent = WidestPlane;
        while (extent * lens.Intrinsics.Fx > 1 && !ConeShows(lens, extent))
            extent /= Narrowing;
        if (extent < WidestPlane && ConeShows(lens, extent))
            return [new(lens, Vector3.UnitX, Vector3.UnitZ, (float)(extent * Narrowing * Narrowing))];

        (Vector3 x, Vector3 y, Vector3 z) = (Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ);
        (Vector3 Right, Vector3 Forward)[] cube = [(x, z), (-z, x), (z, -x), (x, y), (x, -y), (-x, -z)];
        return [.. cube.Select(side => new Face(lens, side.Right, side.Forward, 1)).Where(face => !face.Seen.IsEmpty)];
    }

    /// <summary>The pixels that show a region, and the most of them to a unit of the plane along each axis.</summary>
    public (PixelBox Pixels, Vector2 Density) Measure(Region region)
    {
        (PixelBox pixels, Vector2 density) = (default, default);
        for (int row = CellAt(region.Low.Y, -1); row <= CellAt(region.High.Y, 1); row++)
        {
            foreach ((PixelBox box, Vector2 own) in
                _cells.AsSpan(row * Cells)[CellAt(region.Low.X, -1)..(CellAt(region.High.X, 1) + 1)])
            {
                if (!box.IsEmpty)
                    (pixels, density) = (pixels.IsEmpty ? box : pixels.Union(box), Vector2.MaxNative(density, own));
            }
        }

        return (pixels, density);
    }

    private static bool ConeShows(Lens lens, double tangent) => Enumerable.Range(0, 720).Any(i =>
        lens.Project(new(tangent * double.CosPi(i / 360.0), tangent * double.SinPi(i / 360.0), 1)) is var pixel
        && pixel.X >= -1 && pixel.X <= lens.Width && pixel.Y >= -1 && pixel.Y <= lens.Height);

    private Vector2 Node(int column, int row) => new Vector2(column, row) * GridStep + new Vector2(GridStart);

    private int CellAt(float place, int beyond) =>
        Math.Clamp((int)MathF.Floor((place - GridStart) / GridStep) + beyond, 0, Cells - 1);

    private (PixelBox, Vector2) MeasureCell(Lens lens, ReadOnlySpan<Vector2> from)
    {
        (Vector2 a, Vector2 b, Vector2 c, Vector2 d) = (from[0], from[1], from[Cells + 1], from[Cells + 2]);
        Region shown = Region.Empty;
        foreach (Vector2 corner in (ReadOnlySpan<Vector2>)[a, b, c, d])
            shown = corner.X == Unseen ? shown : shown.Union(new(corner, corner));
        if (shown.IsEmpty)
            return default;

        // The cell's sides may bulge between its corners.
        shown = shown.Grown(shown.Size / 4 + new Vector2(2));
        PixelBox box = new PixelBox((int)shown.Low.X, (int)shown.Low.Y, (int)shown.High.X + 1, (int)shown.High.Y + 1)
            .Intersect(new(0, 0, lens.Width, lens.Height));
        Vector2 sides = new(Math.Max(Side(a, b), Side(c, d)), Math.Max(Side(a, c), Side(b, d)));
        return (box,
            Vector2.Clamp(sides / GridStep, Vector2.One, new(Math.Max(MaxDensity * (float)lens.Intrinsics.Fx, 1))));

        static float Side(Vector2 p, Vector2 q) => p.X == Unseen || q.X == Unseen ? 0 : Vector2.Distance(p, q);
    }
}
