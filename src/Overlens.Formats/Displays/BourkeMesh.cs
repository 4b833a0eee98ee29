using System.Globalization;
using System.Numerics;
using System.Text;
using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Formats;

/// <summary>
/// Paul Bourke's warp mesh: a regular grid over a projector's picture, whose nodes say what of the input they show.
/// </summary>
internal sealed class BourkeMesh
{
    private const int Rectangular = 2;

    /// <summary>
    /// In projector pixels. A room's corner is rounded off by less than this, and players stay quick.
    /// </summary>
    private const int Spacing = 8;

    /// <summary>The intensity of a node that is not to be drawn.</summary>
    private const double Unused = -1;

    private readonly int _columns, _rows;
    private readonly double _aspect;
    private readonly (Vec2 Place, double Intensity)[] _nodes;

    /// <param name="projector">The projector.</param>
    /// <param name="input">
    /// The input picture, as a lens at the eye. A fisheye shows only the circle that fills its shorter side.
    /// </param>
    /// <param name="inputFromWorld">That lens's pose.</param>
    /// <param name="gamma">Players multiply encoded colours, so the blend weights are encoded with this.</param>
    public BourkeMesh(Projector projector, Lens input, Pose inputFromWorld, double gamma)
    {
        (_columns, _rows) =
            ((projector.Width + Spacing - 1) / Spacing + 1, (projector.Height + Spacing - 1) / Spacing + 1);
        (_aspect, _nodes) = ((double)projector.Width / projector.Height, new (Vec2, double)[_columns * _rows]);
        Vec2 half = new Vec2(input.Width, input.Height) * 0.5;
        for (int i = 0; i < _nodes.Length; i++)
        {
            Vec2 share = ShareOf(i);
            Vec2 pixel = new(share.X * projector.Width - 0.5, (1 - share.Y) * projector.Height - 0.5);
            Vec2 seen = input.Project(inputFromWorld * PointAt(projector, pixel)) + new Vec2(0.5, 0.5);
            Vec2 place = new(seen.X / input.Width, 1 - seen.Y / input.Height);
            bool shown = place is { X: >= 0 and <= 1, Y: >= 0 and <= 1 }
                && (input is not FisheyeLens || (seen - half).Length <= Math.Min(half.X, half.Y));
            _nodes[i] = (
                place.IsFinite ? new(Math.Clamp(place.X, 0, 1), Math.Clamp(place.Y, 0, 1)) : default,
                shown ? Math.Pow(projector.Sample(projector.Weights, pixel), 1 / gamma) : Unused);
        }

        CrossesSeam = input is PanoramaLens && CutSeam();
    }

    /// <summary>
    /// Whether nodes were left out where a panorama's ends meet. A cell across them would show all of it backwards.
    /// </summary>
    public bool CrossesSeam { get; }

    /// <summary>Whether no node shows anything.</summary>
    public bool IsEmpty => _nodes.All(node => node.Intensity < 0);

    /// <summary>
    /// The mesh's kind and size, then x, y, u, v and the intensity of each node, row by row from the bottom left.
    /// </summary>
    public string Format()
    {
        StringBuilder text =
            new StringBuilder().Append(CultureInfo.InvariantCulture, $"{Rectangular}\n{_columns} {_rows}\n");
        foreach ((int i, (Vec2 place, double intensity)) in _nodes.Index())
        {
            Vec2 at = ShareOf(i) * 2 - new Vec2(1, 1);
            text.Append(
                CultureInfo.InvariantCulture,
                $"{at.X * _aspect:F6} {at.Y:F6} {place.X:F6} {place.Y:F6} {intensity:F5}\n");
        }

        return text.ToString();
    }

    /// <summary>
    /// Bilinear, and carried on for the half pixel from the outer pixels' middles to the picture's edge.
    /// </summary>
    private static Vec3 PointAt(Projector projector, Vec2 pixel)
    {
        (int x, int y) =
            (Math.Clamp((int)pixel.X, 0, projector.Width - 2), Math.Clamp((int)pixel.Y, 0, projector.Height - 2));
        Vector3 Along(int row) =>
            Vector3.Lerp(
                projector.Points[row * projector.Width + x], projector.Points[row * projector.Width + x + 1],
                (float)(pixel.X - x));
        return Vec3.From(Vector3.Lerp(Along(y), Along(y + 1), (float)(pixel.Y - y)));
    }

    private Vec2 ShareOf(int node) => new(node % _columns / (_columns - 1.0), node / _columns / (_rows - 1.0));

    private bool CutSeam()
    {
        int[] cut =
        [
            .. from row in Enumerable.Range(0, _rows - 1)
               from column in Enumerable.Range(0, _columns - 1)
               let first = row * _columns + column
               let cell = Array.FindAll(
                   [first, first + 1, first + _columns, first + _columns + 1], i => _nodes[i].Intensity >= 0)
               from node in cell
               where cell.Any(other => _nodes[node].Place.X - _nodes[other].Place.X > 0.5)
               select node,
        ];
        foreach (int node in cut)
            _nodes[node].Intensity = Unused;
        return cut.Length > 0;
    }
}
