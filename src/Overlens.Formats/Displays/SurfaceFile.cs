using System.Globalization;
using System.Numerics;
using System.Text;
using Overlens.Scenes;

namespace Overlens.Formats;

/// <summary>
/// A display's surface as a model file. Its numbers are the world's: they are neither turned nor scaled.
/// </summary>
public static class SurfaceFile
{
    /// <summary>All the triangles of a model of any kind that <see cref="ModelFile"/> reads.</summary>
    /// <exception cref="InputException">The file can't be used.</exception>
    public static Mesh Load(string path)
    {
        List<Vector3> positions = [];
        List<int> indices = [];
        foreach ((Mesh mesh, _, Matrix4x4 modelFromMesh) in ModelFile.Load(path, null, upright: false)
            .CreatePlayer().Pose(-1, 0))
        {
            int first = positions.Count;
            indices.AddRange(mesh.Indices.Select(index => first + index));
            positions.AddRange(mesh.Positions.Select(position => Vector3.Transform(position, modelFromMesh)));
        }

        return new([.. positions], [.. indices]);
    }

    /// <summary>As Wavefront OBJ.</summary>
    internal static string Format(Mesh surface)
    {
        var text = new StringBuilder("# Metres, in the camera's frame: x right, y down, z forward.\n");
        foreach (Vector3 p in surface.Positions)
            text.Append(CultureInfo.InvariantCulture, $"v {p.X} {p.Y} {p.Z}\n");
        foreach (int[] corners in surface.Indices.Chunk(3))
            text.Append(CultureInfo.InvariantCulture, $"f {corners[0] + 1} {corners[1] + 1} {corners[2] + 1}\n");
        return text.ToString();
    }
}
