using System.Numerics;
using Overlens.Scenes;

namespace Overlens.Models;

/// <summary>A frame in a model's hierarchy.</summary>
/// <param name="Parent">An earlier node, or -1 for the model itself.</param>
/// <param name="ParentFromNode">Where it is, unless it has controls.</param>
/// <param name="Controls">Where its translation, rotation and scale start among the rig's controls, or -1.</param>
internal readonly record struct RigNode(int Parent, Matrix4x4 ParentFromNode, int Controls = -1)
{
    /// <summary>Places among a node's controls.</summary>
    public const int Translation = 0, Rotation = 3, Scale = 7;

    public Matrix4x4 ParentFromNodeAt(ReadOnlySpan<float> controls)
    {
        if (Controls < 0)
            return ParentFromNode;
        controls = controls[Controls..];
        Quaternion turn = new Vector4(controls[Rotation..]).AsQuaternion();
        return Matrix4x4.CreateScale(new Vector3(controls[Scale..]))
            * Matrix4x4.CreateFromQuaternion(
                turn.LengthSquared() > 0 ? Quaternion.Normalize(turn) : Quaternion.Identity)
            * Matrix4x4.CreateTranslation(new Vector3(controls[Translation..]));
    }
}

/// <summary>The nodes that bend a mesh, each with what takes the mesh at rest into its frame.</summary>
internal sealed record Skin(int[] Joints, Matrix4x4[] JointFromMesh);

/// <summary>A mesh on a node. With a skin, the joints place it and its own node plays no part.</summary>
internal sealed record RigPart(int Node, Mesh Mesh, Surface Surface)
{
    /// <summary>The variants that don't show it: bit 0 for the file's own materials, then one for each.</summary>
    public ulong HiddenIn { get; init; }

    public Deformation? Deformation { get; init; }

    public Skin? Skin { get; init; }

    /// <summary>Where the weights of its morph targets start among the rig's controls.</summary>
    public int MorphControls { get; init; }
}

/// <summary>Curves, each with the place of the first control that it drives.</summary>
internal sealed record RigAnimation(string Name, (int Control, Curve Curve)[] Channels)
{
    public float Seconds { get; } = Channels.Select(channel => channel.Curve.Times[^1]).DefaultIfEmpty().Max();
}

/// <summary>
/// A model's hierarchy, as a reader fills it. All that an animation can change is one list of numbers.
/// </summary>
internal sealed class Rig
{
    /// <summary>The names of its other sets of materials.</summary>
    public List<string> Variants { get; } = [];

    public List<RigNode> Nodes { get; } = [];

    public List<RigPart> Parts { get; } = [];

    /// <summary>The values at rest.</summary>
    public List<float> Controls { get; } = [];

    public List<RigAnimation> Animations { get; } = [];
}
