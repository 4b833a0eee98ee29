namespace Overlens.Scenes;

/// <summary>The types that every scene file can use. A new one needs a line here and nothing else.</summary>
internal static class BuiltInTypes
{
    public static ElementType[] Nodes { get; } =
    [
        Anchor.Descriptor,
        Group.Descriptor,
        Switch.Descriptor,
        Box.Descriptor,
        Sphere.Descriptor,
        Rectangle.Descriptor,
        Cylinder.Descriptor,
        Cone.Descriptor,
        Model.Descriptor,
        DirectionalLight.Descriptor,
        PointLight.Descriptor,
        Label.Descriptor,
        Picture.Descriptor,
        Spin.Descriptor,
        NumberKeys.Descriptor,
        VectorKeys.Descriptor,
        ColorKeys.Descriptor,
        RotationKeys.Descriptor,
    ];

    /// <summary>The first is meant where a file names no type.</summary>
    public static ElementType[] Materials { get; } =
    [
        LitMaterial.Descriptor,
        UnlitMaterial.Descriptor,
        PhantomMaterial.Descriptor,
        ToonMaterial.Descriptor,
        GoochMaterial.Descriptor,
        MirrorMaterial.Descriptor,
        GlassMaterial.Descriptor,
    ];
}
