using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering;
using Overlens.Scenes;

namespace Overlens.Peers;

/// <summary>Measures where a renderer puts the outline of a white square of 0.1 m.</summary>
public static class Outline
{
    private const double Side = 0.1;
    private const int PointsPerSide = 16, Reach = 3;

    private static readonly System.Runtime.CompilerServices.ConditionalWeakTable<Lens, RayMap> Maps = [];

    /// <summary>The mean unsigned distance in pixels of the drawn outline from the true one.</summary>
    public static double Error(Renderer renderer, Lens lens, Pose cameraFromSquare)
    {
        var square = new Rectangle
        {
            Size = new(Side, Side),
            Rotation = cameraFromSquare.Rotation,
            Translation = cameraFromSquare.Translation,
            Material = new UnlitMaterial { Color = new(1, 1, 1) },
        };
        using var frame = new Frame(lens.Width, lens.Height, PixelFormat.Gray8);
        renderer.Render(new Scene { Nodes = { square } }, Maps.GetValue(lens, l => new(l)), frame);

        List<double> errors = [];
        for (int side = 0; side < 4; side++)
        {
            var turn = new Pose(new Vec3(0, 0, side * Math.PI / 2), default);
            Vec2 OnSide(double t) => lens.Project(cameraFromSquare * (turn * new Vec3(t * Side, Side / 2, 0)));
            for (int i = 0; i < PointsPerSide; i++)
            {
                double t = 0.6 * ((i + 0.5) / PointsPerSide - 0.5);
                errors.Add(Miss(frame, OnSide(t), OnSide(t + 1e-4) - OnSide(t)));
            }
        }

        return errors.Where(double.IsFinite).Average();
    }

    /// <summary>The coverage summed along one row or column across an edge tells where the edge cuts it.</summary>
    private static double Miss(Frame frame, Vec2 point, Vec2 tangent)
    {
        bool byRow = Math.Abs(tangent.Y) > Math.Abs(tangent.X);
        if (!byRow)
            (point, tangent) = (new(point.Y, point.X), new(tangent.Y, tangent.X));
        int line = (int)Math.Round(point.Y);
        double truth = point.X + (line - point.Y) * tangent.X / tangent.Y;
        int first = (int)Math.Round(truth) - Reach;
        (int length, int lines) = byRow ? (frame.Width, frame.Height) : (frame.Height, frame.Width);
        if (first < 0 || first + 2 * Reach >= length || line < 0 || line >= lines)
            return double.NaN;

        double[] coverage = [.. Enumerable.Range(first, 2 * Reach + 1)
            .Select(i => (byRow ? frame.Row(line)[i] : frame.Row(i)[line]) / 255.0)];
        double drawn = coverage[0] > coverage[^1]
            ? first - 0.5 + coverage.Sum()
            : first + 2 * Reach + 0.5 - coverage.Sum();
        return Math.Abs(drawn - truth) * Math.Abs(tangent.Y) / tangent.Length;
    }
}
