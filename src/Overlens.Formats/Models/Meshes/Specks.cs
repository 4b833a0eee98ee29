using System.Numerics;
using Overlens.Scenes;

namespace Overlens.Formats.Models;

/// <summary>
/// Makes points into tiny tetrahedra and lines into thin rods, so that every renderer and lens can draw them.
/// </summary>
internal static class Specks
{
    /// <summary>Shares of the whole's size: the radius of a rod, and the least and greatest of a point.</summary>
    private const float Rod = 0.003f, Finest = 0.0012f, Coarsest = 0.012f;

    private static readonly Vector3[] Tips = [new(1, 1, 1), new(1, -1, -1), new(-1, 1, -1), new(-1, -1, 1)];

    /// <summary>The mesh of some of a face set's vertices; null if there are none.</summary>
    /// <param name="faces">The vertices, whose lists all run alike.</param>
    /// <param name="chosen">One for each point, or two for each line.</param>
    /// <param name="lines">Which of the two.</param>
    /// <param name="mapFromFile">For the texture coordinates.</param>
    /// <param name="load">The limits.</param>
    public static Mesh? Of(FaceSet faces, int[] chosen, bool lines, Matrix3x2 mapFromFile, ModelLoad load)
    {
        (int each, int count) = lines ? (3, chosen.Length / 2) : (4, chosen.Length);
        load.Triangles.Check((lines ? 6L : 4L) * count);
        load.Numbers.Spend(12L * each * chosen.Length);
        if (count == 0)
            return null;
        Vector3[] places = Array.ConvertAll(chosen, i => faces.Positions[i]);
        float size =
            (places.Aggregate(Vector3.Max) - places.Aggregate(Vector3.Min)).Length() is > 0 and var own ? own : 1;

        // Points that cover a surface evenly about touch.
        float radius = size * (lines ? Rod : Math.Clamp(0.6f / MathF.Sqrt(count), Finest, Coarsest));
        int[] pattern =
            lines ? [0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4, 2, 0, 3, 2, 3, 5] : [0, 1, 2, 0, 2, 3, 0, 3, 1, 1, 3, 2];
        int corners = lines ? 6 : 4;
        Vector3[] outwards =
            Column(i => lines ? Around(places[i / 6 * 2 + 1] - places[i / 6 * 2], i % 3) : Tips[i % 4]);
        return new(
            Column(i => places[i / each] + outwards[i] * radius),
            [.. Enumerable.Range(0, count * pattern.Length)
                .Select(i => i / pattern.Length * corners + pattern[i % pattern.Length])],
            Array.ConvertAll(outwards, Vector3.Normalize),
            faces.TexCoords.Count > 0
                ? Column(i => Vector2.Transform(faces.TexCoords[chosen[i / each]], mapFromFile)) : null,
            faces.Colors.Count > 0
                ? Column(i => Vector4.Clamp(faces.Colors[chosen[i / each]], default, Vector4.One)) : null);

        T[] Column<T>(Func<int, T> value) => [.. Enumerable.Range(0, count * corners).Select(value)];
    }

    /// <summary>Such things have no shape to light, so they show their colour.</summary>
    public static Surface Flat(Surface surface) => surface with { Kind = SurfaceKind.Unlit, DoubleSided = true };

    private static Vector3 Around(Vector3 along, int third)
    {
        along = along.LengthSquared() > 0 ? Vector3.Normalize(along) : Vector3.UnitZ;
        Vector3 side =
            Vector3.Normalize(Vector3.Cross(along, Math.Abs(along.X) < 0.7f ? Vector3.UnitX : Vector3.UnitY));
        return side * MathF.Cos(third * MathF.Tau / 3) + Vector3.Cross(along, side) * MathF.Sin(third * MathF.Tau / 3);
    }
}
