using System.Collections.ObjectModel;
using System.Numerics;
using Overlens.Geometry;

namespace Overlens.Scenes;

/// <summary>
/// A thing in a scene. It is scaled, then turned, then moved within its parent, and takes its children along.
/// </summary>
public abstract class Node : Element
{
    private static readonly FieldSpec<string> NameField =
        FieldSpec.Text("name", "", "What connections and settings call it.");

    private static readonly FieldSpec<Vec3> TranslationField =
        FieldSpec.Vector("translation", default, "Where its origin is within its parent.");

    private static readonly FieldSpec<Vec3> RotationField =
        FieldSpec.Rotation("rotation", "Degrees about the parent's x, then its y, then its z.");

    private static readonly FieldSpec<Vec3> ScaleField =
        new("scale", FieldKind.Factors, new(1, 1, 1), "The factor along each of its own axes.");

    private static readonly FieldSpec<bool> VisibleField =
        FieldSpec.Flag("visible", true, "Whether it and its children show.");

    internal static readonly FieldSpec[] CommonFields =
        [NameField, TranslationField, RotationField, ScaleField, VisibleField];

    /// <summary>
    /// Creates a node with the fields of its class's descriptor, which comes from <see cref="ElementType.ForNode"/>.
    /// </summary>
    protected Node(ElementType type)
        : base(type) => Children = new ChildList(this);

    /// <summary>A name of the user's choice.</summary>
    public string? Name
    {
        get => Read(NameField) is { Length: > 0 } name ? name : null;
        set => Write(NameField, value ?? "");
    }

    /// <summary>Where the node's origin is, in metres.</summary>
    public Vec3 Translation { get => Read(TranslationField); set => Write(TranslationField, value); }

    /// <summary>The axis of the node's turn times its angle in radians, as in a pose.</summary>
    public Vec3 Rotation { get => Read(RotationField); set => Write(RotationField, value); }

    /// <summary>The factor along each of the node's own axes.</summary>
    public Vec3 Scale { get => Read(ScaleField); set => Write(ScaleField, value); }

    /// <summary>Whether the node and its children are drawn. Their fields keep flowing either way.</summary>
    public bool Visible { get => Read(VisibleField); set => Write(VisibleField, value); }

    /// <summary>
    /// The nodes that move with this one. Adding one that holds this node is an <see cref="InputException"/>.
    /// </summary>
    public IList<Node> Children { get; }

    internal override string Title => Name ?? Type.Name;

    /// <summary>Whether it stands for a real thing.</summary>
    internal bool IsPhantom => this is Shape { Material: PhantomMaterial } or Model { Material: PhantomMaterial };

    internal virtual Matrix4x4 ParentFromNode =>
        Matrix4x4.CreateScale(Scale.ToSingle()) * new Pose(Rotation, Translation).ToMatrix();

    internal void Advance(double seconds) => OnTime(seconds);

    /// <summary>
    /// Called with the scene's time in seconds, before each frame is drawn. Time may jump either way.
    /// </summary>
    protected virtual void OnTime(double seconds)
    {
    }

    private sealed class ChildList(Node parent) : Collection<Node>
    {
        protected override void InsertItem(int index, Node item) => base.InsertItem(index, Checked(item));

        protected override void SetItem(int index, Node item) => base.SetItem(index, Checked(item));

        private Node Checked(Node child) => WayToParent(child) is { } way
            ? throw new InputException(
                $"{parent.Title} would contain itself: {parent.Title} > {way}. Add the node elsewhere.")
            : child;

        private string? WayToParent(Node node)
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            if (node == parent)
                return node.Title;
            for (int i = 0; i < node.Children.Count; i++)
            {
                if (WayToParent(node.Children[i]) is { } way)
                    return $"{node.Title} > {way}";
            }

            return null;
        }
    }
}
