using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Scenes;

namespace Overlens.Rendering;

/// <summary>One mesh in one place.</summary>
/// <param name="Mesh">The triangles.</param>
/// <param name="Material">Their look.</param>
/// <param name="CameraFromMesh">Where they are.</param>
/// <param name="Up">The way up from what the mesh stands on, in the camera's frame; the light comes from there.</param>
internal readonly record struct Draw(Mesh Mesh, Material Material, Matrix4x4 CameraFromMesh, Vector3 Up);

/// <summary>A scene flattened for one frame: what every renderer starts from.</summary>
internal sealed class DrawList
{
    private readonly List<Draw> _draws = [];

    public ReadOnlySpan<Draw> Draws => CollectionsMarshal.AsSpan(_draws);

    public void Collect(Scene scene)
    {
        _draws.Clear();
        Add(scene.Nodes, Matrix4x4.Identity, -Vector3.UnitY);
    }

    private void Add(IList<Node> nodes, in Matrix4x4 cameraFromParent, Vector3 up)
    {
        for (int i = 0; i < nodes.Count; i++)
        {
            Node node = nodes[i];
            if (node is Anchor anchor)
            {
                foreach (Pose pose in anchor.Poses)
                    Add(node.Children, node.ParentFromNode * pose.ToMatrix(), pose.Axes.Z.ToSingle());
                continue;
            }

            Matrix4x4 cameraFromNode = node.ParentFromNode * cameraFromParent;
            if (node is Shape shape)
                _draws.Add(new(shape.Mesh, shape.Material, Matrix4x4.CreateScale(shape.MeshScale.ToSingle()) * cameraFromNode, up));
            Add(node.Children, cameraFromNode, up);
        }
    }
}
