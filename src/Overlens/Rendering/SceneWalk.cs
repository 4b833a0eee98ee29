using System.Numerics;
using Overlens.Geometry;
using Overlens.Scenes;

namespace Overlens.Rendering;

/// <summary>Flattens a scene into a draw list.</summary>
internal static class SceneWalk
{
    private const float UsualShadow = 0.65f;

    public static void Collect(Scene scene, DrawList draws)
    {
        draws.Begin();
        Add(scene.Nodes, Matrix4x4.Identity, draws.Top, draws);
        draws.End();
    }

    private static void Add(IList<Node> nodes, in Matrix4x4 cameraFromParent, Stage stage, DrawList draws)
    {
        for (int i = 0; i < nodes.Count; i++)
        {
            Node node = nodes[i];
            if (node is Anchor anchor)
            {
                foreach (Pose pose in anchor.Poses)
                    Add(node.Children, node.ParentFromNode * pose.ToMatrix(), draws.AddStage(pose.ToMatrix(), UsualShadow), draws);
                continue;
            }

            Matrix4x4 cameraFromNode = node.ParentFromNode * cameraFromParent;
            if (node is Shape shape)
                draws.Add(stage, shape.Mesh, shape.Material.Resolve(), Matrix4x4.CreateScale(shape.MeshScale.ToSingle()) * cameraFromNode);
            Add(node.Children, cameraFromNode, stage, draws);
        }
    }
}
