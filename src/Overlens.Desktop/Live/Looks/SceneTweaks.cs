using System.Runtime.CompilerServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Scenes;

namespace Overlens.Desktop;

/// <summary>What stands on the markers: the scene's own things, or a plain shape in their place.</summary>
internal enum StandIn
{
    Own,
    Box,
    Sphere,
    Cylinder,
    Cone,
}

/// <summary>
/// What keys and dragging do to a scene. It is applied for one drawing and then undone, so it outlasts a reload and
/// never mixes with animation or with values from OSC. Phantoms stand for real things, and are left alone.
/// </summary>
internal sealed class SceneTweaks
{
    /// <summary>A stand-in's side as a share of its marker's.</summary>
    private const double StandInShare = 0.7;

    /// <summary>Like the renderers' default light: this, added to the way up, points at it.</summary>
    private static readonly Vec3 Shoulder = new(-0.7, -0.25, -0.45);

    private static readonly Vec3 MarkerUp = new(0, 0, 1), CameraUp = new(0, -1, 0);

    private readonly FieldLoans<Vec3> _vectors = new();
    private readonly FieldLoans<bool> _flags = new();
    private readonly FieldLoans<Material?> _materials = new();
    private readonly List<(IList<Node> Parent, Node Child)> _added = [];
    private readonly ConditionalWeakTable<Anchor, Shape[]> _standIns = [];
    private readonly DirectionalLight _light = new() { Intensity = 0.72 };
    private readonly Material _mirror = new MirrorMaterial(), _glass = new GlassMaterial();
    private bool _hasLight;
    private Vec3? _up;

    /// <summary>Degrees by which the lights are turned around the way up, and raised.</summary>
    public Vec2 LightTurn { get; set; }

    /// <summary>
    /// Degrees by which the things on a marker are turned around its normal, and tipped towards the viewer.
    /// </summary>
    public Vec2 ObjectTurn { get; set; }

    public StandIn Object { get; set; }

    /// <summary>Changes a scene whose anchors are placed. <see cref="Undo"/> must follow.</summary>
    public void Apply(Scene scene, Finish finish)
    {
        (_hasLight, _up) = (false, null);
        scene.Turn = new(double.DegreesToRadians(ObjectTurn.X), double.DegreesToRadians(ObjectTurn.Y));
        Visit(scene.Nodes, CameraUp, finish switch { Finish.Mirror => _mirror, Finish.Glass => _glass, _ => null });
        if (LightTurn == default || _hasLight)
            return;
        Vec3 up = _up ?? CameraUp;
        _light.Direction = -TurnLight(up + Shoulder, up);
        Add(scene.Nodes, _light);
    }

    public void Undo()
    {
        _vectors.Restore();
        _flags.Restore();
        _materials.Restore();
        foreach ((IList<Node> parent, Node child) in _added)
            parent.Remove(child);
        _added.Clear();
    }

    private static Shape[] MakeStandIns(Anchor anchor)
    {
        double side = StandInShare * anchor.Size;
        Shape[] shapes =
        [
            new Box { Size = new(side, side, side) }, new Sphere { Radius = side / 2 },
            new Cylinder { Radius = side / 2, Height = side }, new Cone { Radius = side / 2, Height = side },
        ];
        foreach (Shape shape in shapes)
            (shape.Translation, shape.Material.Color) = (MarkerUp * (side / 2), Color.FromRgb(0xff9a2e));
        return shapes;
    }

    private void Add(IList<Node> parent, Node child)
    {
        parent.Add(child);
        _added.Add((parent, child));
    }

    private void Visit(IList<Node> nodes, Vec3 up, Material? material)
    {
        for (int i = 0; i < nodes.Count; i++)
        {
            Node node = nodes[i];
            if (!node.Visible)
                continue;
            _hasLight |= node is LightSource;
            switch (node)
            {
                case Anchor { Found: true } anchor:
                    _up ??= anchor.Pose.Axes.Z;
                    if (Object != StandIn.Own)
                        PutStandIn(anchor);
                    break;
                case DirectionalLight light when LightTurn != default:
                    _vectors.Set(light, "direction", -TurnLight(-light.Direction, up));
                    break;
                case PointLight when LightTurn != default:
                    _vectors.Set(node, "translation", TurnLight(node.Translation, up));
                    break;
                case Shape or Model when material is not null && !node.IsPhantom:
                    _materials.Set(node, "material", material);
                    break;
            }

            Visit(node.Children, node is Anchor ? MarkerUp : up, material);
        }
    }

    private void PutStandIn(Anchor anchor)
    {
        for (int i = 0; i < anchor.Children.Count; i++)
        {
            if (anchor.Children[i] is not (LightSource or Anchor or ScreenNode) and { IsPhantom: false } thing)
                _flags.Set(thing, "visible", false);
        }

        Add(anchor.Children, _standIns.GetOrAdd(anchor, MakeStandIns)[(int)Object - 1]);
    }

    private Vec3 TurnLight(Vec3 towards, Vec3 up)
    {
        // A light that is straight above may be tipped any way.
        Vec3 hinge = towards.Cross(up) is { Length: > 0 } side ? side.Normalized() : new(1, 0, 0);
        return Mat3.Rotation(up * double.DegreesToRadians(LightTurn.X))
            * (Mat3.Rotation(hinge * double.DegreesToRadians(LightTurn.Y)) * towards);
    }
}
