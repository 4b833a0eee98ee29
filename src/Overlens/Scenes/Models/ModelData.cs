using System.Numerics;
using Overlens.Scenes;

namespace Overlens.Models;

/// <summary>One mesh of a model, where it is at some moment.</summary>
internal readonly record struct ModelPart(Mesh Mesh, Surface Surface, Matrix4x4 ModelFromMesh);

/// <summary>
/// What a model file holds, in the file's own units and turned so that z is up and its front faces -y. It never
/// changes.
/// </summary>
public abstract class ModelData
{
    private protected ModelData()
    {
    }

    /// <summary>What the user should hear about the file, such as a missing texture.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>
    /// The full paths of the files that it was read from, textures included. No output should replace them.
    /// </summary>
    public IReadOnlyList<string> Files { get; internal init; } = [];

    /// <summary>The names of its animations.</summary>
    public abstract IReadOnlyList<string> Animations { get; }

    /// <summary>The names of its other sets of materials.</summary>
    internal List<string> Variants { get; private protected init; } = [];

    /// <summary>The least corner of the box around it at the start of its first animation.</summary>
    internal abstract Vector3 Low { get; }

    /// <summary>The greatest.</summary>
    internal abstract Vector3 High { get; }

    /// <summary>Whether its file gives its size in metres and its place on the marker, as ARToolKit's does.</summary>
    internal bool IsPlaced { get; init; }

    /// <summary>Whether its file's y was turned to z.</summary>
    internal bool IsTurned { get; init; }

    /// <summary>Something to pose the model with, for one node of a scene; -1 is no variant.</summary>
    internal abstract IModelPlayer CreatePlayer(int variant = -1);

    /// <summary>Each use of a mesh counts.</summary>
    internal long TriangleCount { get; private protected init; }
}

internal interface IModelPlayer
{
    /// <summary>Stands for all animations at once, on one time line.</summary>
    const int All = -2;

    /// <summary>
    /// The parts at a time of an animation; -1 for none. They last until the next call, which allocates nothing.
    /// </summary>
    ReadOnlySpan<ModelPart> Pose(int animation, double seconds, bool loops = true);
}
