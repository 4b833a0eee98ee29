using System.Numerics;
using Overlens.Geometry;

namespace Overlens.Scenes;

/// <summary>
/// How a viewer has turned the things on every marker by dragging. It changes no node, so it outlasts a reload and
/// never mixes with animation.
/// </summary>
/// <param name="Around">Radians around the marker's normal.</param>
/// <param name="Tip">Radians around the picture's horizontal, whichever way the marker lies.</param>
internal readonly record struct Turntable(double Around, double Tip = 0)
{
    /// <summary>The height about which things are tipped, as a share of the marker's side.</summary>
    private const double PivotShare = 0.35;

    /// <summary>Whether an anchor's child is turned. Lights stay, and so do phantoms, with their real things.</summary>
    public bool Carries(Node node) =>
        this != default && node is not (LightSource or Anchor or ScreenNode) && !HoldsPhantom(node, 0);

    /// <summary>The turn in the frame of a marker of a given pose and side.</summary>
    public Matrix4x4 On(in Pose cameraFromMarker, double size)
    {
        Vec3 up = new(0, 0, 1), across = cameraFromMarker.Axes.TransposedTimes(new(1, 0, 0));
        Mat3 axes = Mat3.Rotation(across * Tip) * Mat3.Rotation(up * Around);
        Vec3 pivot = up * (PivotShare * size);
        return new Pose(axes, pivot - axes * pivot).ToMatrix();
    }

    private static bool HoldsPhantom(Node node, int depth)
    {
        bool holds = node.IsPhantom;
        for (int i = 0; i < node.Children.Count && !holds && depth < Scene.MaxDepth; i++)
            holds = HoldsPhantom(node.Children[i], depth + 1);
        return holds;
    }
}
