using Overlens.Geometry;

namespace Overlens.Scenes;

/// <summary>A node with a surface, centred on its origin.</summary>
public abstract class Shape : Node
{
    private protected Shape()
    {
    }

    /// <summary>How the surface looks.</summary>
    public Material Material { get; set; } = new LitMaterial();

    /// <summary>Triangles that all shapes of this kind share, to be stretched by <see cref="MeshScale"/>.</summary>
    internal abstract Mesh Mesh { get; }

    internal abstract Vec3 MeshScale { get; }
}

/// <summary>A box.</summary>
public sealed class Box : Shape
{
    /// <summary>Its sides along x, y and z, in metres.</summary>
    public Vec3 Size { get; set; } = new(0.1, 0.1, 0.1);

    internal override Mesh Mesh => UnitMeshes.Cube;

    internal override Vec3 MeshScale => Size;
}

/// <summary>A sphere.</summary>
public sealed class Sphere : Shape
{
    /// <summary>Its radius in metres.</summary>
    public double Radius { get; set; } = 0.05;

    internal override Mesh Mesh => UnitMeshes.Sphere;

    internal override Vec3 MeshScale => new(Radius, Radius, Radius);
}

/// <summary>A rectangle in the xy plane, seen from both sides: a scene file's <c>plane</c>.</summary>
public sealed class Rectangle : Shape
{
    /// <summary>Its sides along x and y, in metres.</summary>
    public Vec2 Size { get; set; } = new(0.1, 0.1);

    internal override Mesh Mesh => UnitMeshes.Square;

    internal override Vec3 MeshScale => new(Size.X, Size.Y, 1);
}
