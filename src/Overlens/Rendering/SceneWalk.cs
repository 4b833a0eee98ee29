using System.Numerics;
using Overlens.Geometry;
using Overlens.Models;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Rendering;

/// <summary>Flattens a scene into a draw list that has been begun, and a list of overlays.</summary>
internal readonly struct SceneWalk(Scene scene, DrawList draws, OverlayList? overlays)
{
    public static void Collect(Scene scene, DrawList draws, OverlayList? overlays = null, Vector3 eye = default)
    {
        overlays?.Begin(scene.Media);
        scene.Drawn.Clear();
        new SceneWalk(scene, draws, overlays).AddAll(scene.Nodes, Matrix4x4.CreateTranslation(-eye), draws.Top, 1);
    }

    private void AddAll(IList<Node> nodes, in Matrix4x4 cameraFromParent, Stage stage, int depth)
    {
        Scene.CheckDepth(nodes, depth);
        for (int i = 0; i < nodes.Count; i++)
            Add(nodes[i], cameraFromParent, stage, depth);
    }

    private void Add(Node node, in Matrix4x4 cameraFromParent, Stage stage, int depth)
    {
        if (!node.Visible)
            return;
        Matrix4x4 cameraFromNode = node.ParentFromNode * cameraFromParent;
        switch (node)
        {
            case Anchor anchor:
                AddOnMarkers(anchor, depth);
                return;
            case Switch { Choice: int choice }:
                Scene.CheckDepth(node.Children, depth + 1);
                if (choice >= 0 && choice < node.Children.Count)
                    Add(node.Children[choice], cameraFromNode, stage, depth + 1);
                return;
            case Shape shape:
                draws.Add(stage, shape.Triangles, shape.Material.Resolve(),
                    Matrix4x4.CreateScale(shape.MeshScale.ToSingle()) * cameraFromNode);
                break;
            case Model model:
                Matrix4x4 cameraFromModel = model.NodeFromModel * cameraFromNode;
                Surface? own = model.Material?.Resolve();
                ReadOnlySpan<ModelPart> parts = model.Parts();
                for (int i = 0; i < parts.Length; i++)
                    draws.Add(stage, parts[i].Mesh, own
                        ?? parts[i].Surface, parts[i].ModelFromMesh * cameraFromModel, continues: i > 0);
                break;
            case LightSource source when source.Shine(cameraFromNode) is { } light:
                stage.Add(light);
                break;
            case ScreenNode overlay:
                overlays?.Add(overlay, cameraFromNode.Translation);
                break;
        }

        AddAll(node.Children, cameraFromNode, stage, depth + 1);
    }

    private void AddOnMarkers(Anchor anchor, int depth)
    {
        // An anchor within another is reached once for each outer marker, but belongs on its own markers only once.
        if (!scene.Drawn.Add(anchor))
            return;
        for (int print = 0; print < anchor.Prints.Count; print++)
        {
            (Marker marker, int copy) = (anchor.Prints[print], 0);
            for (int i = 0; i < print; i++)
                copy += anchor.Prints[i].Id == marker.Id ? 1 : 0;
            Pose pose = marker.CameraFromMarker;
            Matrix4x4 cameraFromMarker = pose.ToMatrix();
            Matrix4x4 cameraFromAnchor = anchor.ParentFromNode * cameraFromMarker;
            Stage stage = draws.AddStage(cameraFromMarker, (float)anchor.Shadow);
            stage.Sight = new(marker, anchor.Markers, anchor.Size, copy, anchor.HideMarker);
            Scene.CheckDepth(anchor.Children, depth + 1);
            for (int i = 0; i < anchor.Children.Count; i++)
            {
                Node child = anchor.Children[i];
                Matrix4x4 cameraFromParent =
                    scene.Turn.Carries(child) ? scene.Turn.On(pose, anchor.Size) * cameraFromAnchor : cameraFromAnchor;
                Add(child, cameraFromParent, stage, depth + 1);
            }
        }
    }
}
