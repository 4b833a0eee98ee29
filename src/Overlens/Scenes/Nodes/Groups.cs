using System.Numerics;
using Overlens.Geometry;

namespace Overlens.Scenes;

/// <summary>A node that only holds others.</summary>
public sealed class Group() : Node(Descriptor)
{
    private static readonly FieldSpec<Pose> PoseField =
        FieldSpec.Pose("pose", "A motion that follows its own, to be connected from an anchor's pose.");

    internal static readonly ElementType Descriptor =
        ElementType.ForNode("group", "Holds other nodes.", () => new Group(), PoseField);

    /// <summary>A motion that follows the node's own, so that an anchor's pose can flow into it.</summary>
    public Pose Pose { get => Read(PoseField); set => Write(PoseField, value); }

    internal override Matrix4x4 ParentFromNode => base.ParentFromNode * Pose.ToMatrix();
}

/// <summary>Shows one of its children.</summary>
public sealed class Switch() : Node(Descriptor)
{
    private static readonly FieldSpec<int> ChoiceField = FieldSpec.Whole(
        "choice", 0, -1, (int)FieldSpec.MaxMagnitude, "The child that shows, from 0; none for -1 or past the last.");

    internal static readonly ElementType Descriptor =
        ElementType.ForNode("switch", "Shows one of its children.", () => new Switch(), ChoiceField);

    /// <summary>The child that shows, counted from 0. None does for -1 or past the last.</summary>
    public int Choice { get => Read(ChoiceField); set => Write(ChoiceField, value); }
}
