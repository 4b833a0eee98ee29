using Overlens.Geometry;

namespace Overlens.Scenes;

/// <summary>A node with a surface. The built-in ones are centred on their origin.</summary>
public abstract class Shape : Node
{
    internal static readonly FieldSpec<Material?> MaterialField =
        new(FieldAddresses.Material, FieldKind.Material, null,
            "How the surface looks; lit and light grey if it is left out.");

    /// <summary>
    /// Creates a shape with the fields of its class's descriptor, which comes from <see cref="ElementType.ForShape"/>.
    /// </summary>
    protected Shape(ElementType type)
        : base(type) => Material = new LitMaterial();

    /// <summary>How the surface looks.</summary>
    public Material Material
    {
        get => Read(MaterialField) ?? (Material = new LitMaterial()); set =>
        Write(MaterialField, value);
    }

    /// <summary>
    /// The triangles, in metres. They are asked for in each frame, so keep them until a field changes.
    /// </summary>
    protected abstract Mesh Mesh { get; }

    internal Mesh Triangles => Mesh;

    /// <summary>Built-in shapes of a kind share one mesh, which this stretches.</summary>
    internal virtual Vec3 MeshScale => new(1, 1, 1);
}

/// <summary>A box.</summary>
public sealed class Box() : Shape(Descriptor)
{
    private static readonly FieldSpec<Vec3> SizeField =
        new("size", FieldKind.Size3, new(0.1, 0.1, 0.1), "Its sides along x, y and z, or one length for a cube.");

    internal static readonly ElementType Descriptor = ElementType.ForShape("box", "A box.", () => new Box(), SizeField);

    /// <summary>Its sides along x, y and z, in metres.</summary>
    public Vec3 Size { get => Read(SizeField); set => Write(SizeField, value); }

    /// <inheritdoc/>
    protected override Mesh Mesh => UnitMeshes.Cube;

    internal override Vec3 MeshScale => Size;
}

/// <summary>A sphere.</summary>
public sealed class Sphere() : Shape(Descriptor)
{
    private static readonly FieldSpec<double> RadiusField = FieldSpec.Length("radius", 0.05, "Its radius.");

    internal static readonly ElementType Descriptor =
        ElementType.ForShape("sphere", "A sphere.", () => new Sphere(), RadiusField);

    /// <summary>Its radius in metres.</summary>
    public double Radius { get => Read(RadiusField); set => Write(RadiusField, value); }

    /// <inheritdoc/>
    protected override Mesh Mesh => UnitMeshes.Sphere;

    internal override Vec3 MeshScale => new(Radius, Radius, Radius);
}

/// <summary>A rectangle in the xy plane, seen from both sides: a scene file's <c>plane</c>.</summary>
public sealed class Rectangle() : Shape(Descriptor)
{
    private static readonly FieldSpec<Vec2> SizeField =
        new("size", FieldKind.Size2, new(0.1, 0.1), "Its sides along x and y, or one length for a square.");

    internal static readonly ElementType Descriptor =
        ElementType.ForShape("plane", "A rectangle in the xy plane, seen from both sides.",
            () => new Rectangle(), SizeField);

    /// <summary>Its sides along x and y, in metres.</summary>
    public Vec2 Size { get => Read(SizeField); set => Write(SizeField, value); }

    /// <inheritdoc/>
    protected override Mesh Mesh => UnitMeshes.Square;

    internal override Vec3 MeshScale => new(Size.X, Size.Y, 1);
}

/// <summary>A cylinder along z.</summary>
public sealed class Cylinder() : Shape(Descriptor)
{
    internal static readonly FieldSpec<double> RadiusField =
        FieldSpec.Length("radius", 0.05, "The radius of its base.");
    internal static readonly FieldSpec<double> HeightField = FieldSpec.Length("height", 0.1, "Its length along z.");

    internal static readonly ElementType Descriptor =
        ElementType.ForShape("cylinder", "A cylinder along z.", () => new Cylinder(), RadiusField, HeightField);

    /// <summary>Its radius in metres.</summary>
    public double Radius { get => Read(RadiusField); set => Write(RadiusField, value); }

    /// <summary>Its length along z in metres.</summary>
    public double Height { get => Read(HeightField); set => Write(HeightField, value); }

    /// <inheritdoc/>
    protected override Mesh Mesh => UnitMeshes.Cylinder;

    internal override Vec3 MeshScale => new(Radius, Radius, Height);
}

/// <summary>A cone with its tip towards z.</summary>
public sealed class Cone() : Shape(Descriptor)
{
    internal static readonly ElementType Descriptor = ElementType.ForShape(
        "cone", "A cone with its tip towards z.", () => new Cone(), Cylinder.RadiusField, Cylinder.HeightField);

    /// <summary>The radius of its base in metres.</summary>
    public double Radius { get => Read(Cylinder.RadiusField); set => Write(Cylinder.RadiusField, value); }

    /// <summary>Its length along z in metres.</summary>
    public double Height { get => Read(Cylinder.HeightField); set => Write(Cylinder.HeightField, value); }

    /// <inheritdoc/>
    protected override Mesh Mesh => UnitMeshes.Cone;

    internal override Vec3 MeshScale => new(Radius, Radius, Height);
}
