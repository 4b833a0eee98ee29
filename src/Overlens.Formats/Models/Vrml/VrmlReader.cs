using System.Numerics;
using Overlens.Scenes;

namespace Overlens.Formats.Models;

/// <summary>Walks a VRML97 world and adds its shapes to the model. A node that is used again shares its mesh.</summary>
internal sealed class VrmlReader(ModelLoad load)
{
    /// <summary>VRML's shininess of 1 is this exponent.</summary>
    private const float FullShininess = 128;

    private readonly Dictionary<string, List<VrmlNode>> _files = [];
    private readonly Dictionary<VrmlNode, List<VrmlNode>> _inlined = [];
    private readonly Dictionary<VrmlNode, TextureMap?> _maps = [];
    private readonly VrmlGeometry _geometry = new(load);

    public static void Read(ModelSource source, ModelLoad load) =>
        new VrmlReader(load).Walk(VrmlParser.Parse(source, load), Matrix4x4.Identity, 1);

    private static Matrix4x4 ParentFrom(VrmlNode transform)
    {
        Vector3 center = transform.Value("center", Vector3.Zero);
        Matrix4x4 axes = transform.Rotation("scaleOrientation");
        return Matrix4x4.CreateTranslation(-center)
            * Matrix4x4.Transpose(axes) * Matrix4x4.CreateScale(transform.Value("scale", Vector3.One)) * axes
            * transform.Rotation("rotation")
            * Matrix4x4.CreateTranslation(center + transform.Value("translation", Vector3.Zero));
    }

    private static Matrix3x2 MapFromFile(VrmlNode? transform)
    {
        if (transform is null)
            return FaceSet.FlipV;
        Vector2 center = transform.Value("center", Vector2.Zero);
        return Matrix3x2.CreateTranslation(transform.Value("translation", Vector2.Zero) + center)
            * Matrix3x2.CreateRotation(transform.Value("rotation", 0f))
            * Matrix3x2.CreateScale(transform.Value("scale", Vector2.One))
            * Matrix3x2.CreateTranslation(-center) * FaceSet.FlipV;
    }

    /// <summary>
    /// A texture or the geometry's colours take the place of the diffuse colour, and don't multiply it.
    /// </summary>
    private static Surface SurfaceOf(VrmlNode? material, TextureMap? map, bool hasColors)
    {
        var surface = new Surface { ColorMap = map };
        if (material is not null)
        {
            surface.Color = Share(
                new(material.Value("diffuseColor", surface.Color.AsVector3()), 1 - material.Value("transparency", 0f)));
            surface.Emissive = Share(material.Value("emissiveColor", Vector3.Zero).AsVector4()).AsVector3();
            surface.Roughness = material.Value("specularColor", Vector3.Zero) == default
                ? 1
                : MtlLibrary.Roughness(FullShininess * material.Value("shininess", 0.2f));
        }

        // The standard leaves every shape without a material unlit, but a plain one would then be a white blot.
        if (map is not null || hasColors)
            (surface.Color, surface.Kind) =
                (new(Vector3.One, surface.Color.W), material is null ? SurfaceKind.Unlit : SurfaceKind.Lit);
        if (surface.Color.W < 1 || map is { Texture.HasAlpha: true })
            surface.Alpha = AlphaMode.Blend;
        return surface;

        static Vector4 Share(Vector4 values) => Vector4.Clamp(values, default, Vector4.One);
    }

    private void Walk(IEnumerable<VrmlNode> nodes, in Matrix4x4 worldFromParent, int depth)
    {
        foreach (VrmlNode node in nodes)
        {
            load.Depth.Check(depth);
            load.Nodes.Spend(1);
            if (node.Type == "Shape")
                AddShape(node, worldFromParent);
            else
                Walk(ChildrenOf(node), node.Type == "Transform"
                    ? ParentFrom(node) * worldFromParent
                    : worldFromParent, depth + 1);
        }
    }

    private IEnumerable<VrmlNode> ChildrenOf(VrmlNode node) => node.Type switch
    {
        "Transform" or "Group" or "Anchor" or "Billboard" or "Collision" => node.Nodes("children"),
        "Switch" when node.Value("whichChoice", -1f) is >= 0 and var choice =>
            node.Nodes("choice").Skip((int)choice).Take(1),
        "LOD" => node.Nodes("level").Take(1),
        "Inline" => _inlined.GetValueOrDefault(node) ?? (_inlined[node] = Inline(node)),
        _ => [],
    };

    private List<VrmlNode> Inline(VrmlNode node)
    {
        foreach (string path in node.Strings("url").Select(url => load.Finder.Find(node.Source, url)).OfType<string>())
        {
            if (_files.TryGetValue(path, out List<VrmlNode>? nodes))
                return nodes;
            if (load.Open(path) is { Kind: ModelKind.Vrml } file)
                return _files[path] = VrmlParser.Parse(file, load);
        }

        if (node.Strings("url") is [var first, ..])
            load.Warn($"the inlined file {TextFile.Quote(first)} is missing or isn't VRML, and is left out.");
        return [];
    }

    private void AddShape(VrmlNode shape, in Matrix4x4 worldFromShape)
    {
        if (shape.Node("geometry") is not { } geometry)
            return;
        VrmlNode? appearance = shape.Node("appearance");
        TextureMap? map = appearance?.Node("texture") is { } texture ? MapOf(texture) : null;
        if (_geometry.MeshOf(
            geometry, map is null ? null : MapFromFile(appearance?.Node("textureTransform"))) is not { } mesh)
            return;
        Surface surface = SurfaceOf(appearance?.Node("material"), map, mesh.Colors is not null);
        surface.DoubleSided = !VrmlGeometry.HasOwnFaces(geometry) || !geometry.Flag("solid");
        load.AddPart(
            new(load.AddNode(new(ModelLoad.Root, VrmlGeometry.ShapeFromMesh(geometry) * worldFromShape)),
                mesh, surface));
    }

    private TextureMap? MapOf(VrmlNode node)
    {
        if (_maps.TryGetValue(node, out TextureMap? known))
            return known;
        if (node.Type != "ImageTexture")
            load.Warn($"textures of the type {TextFile.Quote(node.Type)} are left out.");
        Texture? texture = node.Type == "ImageTexture" ? load.Textures.Find(node.Source, node.Strings("url")) : null;
        return _maps[node] = texture is null ? null : new(texture, WrapOf("repeatS"), WrapOf("repeatT"));

        Wrap WrapOf(string field) => node.Flag(field) ? Wrap.Repeat : Wrap.Clamp;
    }
}
