using System.Numerics;
using Overlens.Geometry;

namespace Overlens.Scenes;

/// <summary>A thing in a scene. It is scaled, then turned, then moved within its parent, and takes its children along.</summary>
public abstract class Node
{
    private protected Node()
    {
    }

    /// <summary>A name of the user's choice.</summary>
    public string? Name { get; set; }

    /// <summary>Where the node's origin is, in metres.</summary>
    public Vec3 Translation { get; set; }

    /// <summary>The axis of the node's turn times its angle in radians, as in a pose.</summary>
    public Vec3 Rotation { get; set; }

    /// <summary>The factor along each of the node's own axes.</summary>
    public Vec3 Scale { get; set; } = new(1, 1, 1);

    /// <summary>The nodes that move with this one.</summary>
    public IList<Node> Children { get; } = [];

    internal Matrix4x4 ParentFromNode => Matrix4x4.CreateScale(Scale.ToSingle()) * new Pose(Rotation, Translation).ToMatrix();
}

/// <summary>A node that only holds others.</summary>
public sealed class Group : Node;
