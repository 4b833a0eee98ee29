namespace Overlens.Scenes;

/// <summary>The descriptor of a type of node or material: its name in files, its fields, and how to make one.</summary>
public sealed class ElementType
{
    internal ElementType(string name, string description, Func<Element> create, FieldSpec[] fields)
    {
        string[] names = ["type", "children", .. fields.Select(spec => spec.Name)];
        if (names.Distinct(StringComparer.OrdinalIgnoreCase).Count() < names.Length)
            throw new ArgumentException($"Among {string.Join(", ", names)}, a name occurs twice.", nameof(fields));
        (Name, Description, Create, Specs) = (name, description, create, fields);
    }

    /// <summary>The <c>type</c> in files.</summary>
    public string Name { get; }

    /// <summary>What it is, in a sentence.</summary>
    public string Description { get; }

    /// <summary>Its fields, with those that all nodes or materials have first.</summary>
    public IReadOnlyList<FieldSpec> Fields => Specs;

    internal FieldSpec[] Specs { get; }

    internal Func<Element> Create { get; }

    /// <summary>Describes a class derived from <see cref="Node"/>, with the fields that it adds.</summary>
    public static ElementType ForNode(string name, string description, Func<Node> create, params FieldSpec[] fields) =>
        new(name, description, create, [.. Node.CommonFields, .. fields]);

    /// <summary>Describes a class derived from <see cref="Shape"/>, with the fields that it adds.</summary>
    public static ElementType ForShape(
        string name, string description, Func<Shape> create, params FieldSpec[] fields) =>
        ForNode(name, description, create, [.. fields, Shape.MaterialField]);

    internal static ElementType ForMaterial(
        string name, string description, Func<Material> create, params FieldSpec[] fields) =>
        new(name, description, create, [Material.ColorField, .. fields]);
}
