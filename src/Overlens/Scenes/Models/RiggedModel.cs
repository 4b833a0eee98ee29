using System.Numerics;

namespace Overlens.Models;

/// <summary>A model made from a rig, which nobody changes afterwards.</summary>
internal sealed class RiggedModel : ModelData
{
    private readonly Rig _rig;

    public RiggedModel(Rig rig)
    {
        _rig = rig;
        Variants = rig.Variants;
        Animations = [.. rig.Animations.Select(animation => animation.Name)];
        (Vector3 low, Vector3 high) = (Vector3.PositiveInfinity, Vector3.NegativeInfinity);
        foreach (ModelPart part in CreatePlayer().Pose(0, 0))
        {
            // A turned mesh's own box is too large, and would leave the model floating above the marker.
            Matrix4x4 modelFromMesh = part.ModelFromMesh;
            foreach (Vector3 position in part.Mesh.Positions)
            {
                Vector3 placed = Vector3.Transform(position, modelFromMesh);
                (low, high) = (Vector3.Min(low, placed), Vector3.Max(high, placed));
            }
        }

        (Low, High) = (low, high);
        TriangleCount = rig.Parts.Where(part => (part.HiddenIn & 1) == 0).Sum(part => part.Mesh.Indices.Length / 3L);
    }

    public override IReadOnlyList<string> Animations { get; }

    internal override Vector3 Low { get; }

    internal override Vector3 High { get; }

    internal override IModelPlayer CreatePlayer(int variant = -1) =>
        new RigPlayer(_rig, [.. _rig.Parts.Where(part => (part.HiddenIn >> variant + 1 & 1) == 0)]);
}
