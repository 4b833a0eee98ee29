using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering.Software;
using Overlens.Scenes;

namespace Overlens.Rendering.Reflections;

/// <summary>
/// Makes from a frame all that its objects need to follow the room: the light, a cube for each object that mirrors, and
/// for glass the backdrop and its back faces. They are ordinary textures, made on the CPU for every renderer alike.
/// </summary>
/// <param name="painter">Draws the back faces and the backdrop.</param>
internal sealed class Surroundings(Func<SoftwareRenderer> painter)
{
    /// <summary>Texels along a face: the most for an object, and what is enough to judge the light.</summary>
    private const int LargestFace = 128, LightFace = 8;

    /// <summary>Glass shows its cube only faintly or squeezed into its rim, so faces of this size will do.</summary>
    private const int GlassFace = 32;

    /// <summary>The light is judged around this many objects at most.</summary>
    private const int LightProbes = 4;

    private readonly VideoTexture _thumbnail = new(), _whole = new();
    private readonly RoomLight _light = new();
    private readonly CubeMap _probe = new(LightFace);
    private readonly List<CubeMap> _cubes = [];
    private readonly List<Draw> _behind = [];
    private readonly Backdrop _backdrop = new();
    private LitArea? _area;

    /// <summary>Sets the stages' light. To be called before the list is ended.</summary>
    /// <param name="draws">The frame's draws.</param>
    /// <param name="lens">Its lens.</param>
    /// <param name="frame">The frame.</param>
    /// <param name="panorama">If given, the world in place of the frame.</param>
    /// <param name="seconds">The time since the last frame, or null if they are unrelated.</param>
    public void Light(DrawList draws, Lens lens, Frame frame, Texture? panorama, double? seconds)
    {
        _area = null;
        _light.Begin();
        int probes = 0;
        foreach (DrawnObject thing in draws.Objects)
        {
            if (!thing.IsLit || probes++ >= LightProbes)
                continue;
            if (panorama is null)
                _probe.Fill(FoldAround(thing, lens, frame, whole: false), LightFace);
            _light.Add(panorama is null ? _probe : Panorama.CubeOf(panorama), panorama is null
                ? Facing(thing)
                : Matrix4x4.Identity, thing.Stage.Up);
        }

        _light.Settle(seconds);
        foreach (Stage stage in draws.Stages)
            _light.Apply(stage);
    }

    /// <summary>Fills the optics of an ended list.</summary>
    public void Reflect(DrawList draws, RayMap rays, Frame frame, Texture? panorama)
    {
        int cubes = 0;
        foreach (DrawnObject thing in draws.Objects)
        {
            if (!thing.Mirrors)
                continue;
            Optics optics = thing.Optics;
            optics.Backdrop = null;
            if (panorama is not null)
            {
                (optics.Cube, optics.CubeFromCamera, optics.Fold) =
                    (Panorama.CubeOf(panorama), Matrix4x4.Identity, null);
                continue;
            }

            if (cubes == _cubes.Count)
                _cubes.Add(new(LargestFace));
            if (cubes == 0)
            {
                _whole.TakeWhole(frame, painter().Workers);
                _whole.Finish(AreaOf(frame));
            }

            Fold fold = FoldAround(thing, rays.Lens, frame, whole: true);
            (optics.Cube, optics.CubeFromCamera, optics.Fold) =
                (_cubes[cubes++], Matrix4x4.Transpose(Facing(thing)), fold);
            optics.Cube.Fill(
                fold,
                Math.Min(
                    (int)Math.Max(fold.InnerHalf.X, fold.InnerHalf.Y), thing.IsAllGlass ? GlassFace : LargestFace));
        }

        PrepareGlass(draws, rays, frame, panorama is not null);
    }

    private static Matrix4x4 Facing(DrawnObject thing) =>
        new Pose(Mat3.Facing(thing.Center == default ? new(0, 0, 1) : Vec3.From(thing.Center).Normalized()), default)
            .ToMatrix();

    private Fold FoldAround(DrawnObject thing, Lens lens, Frame frame, bool whole)
    {
        (Vector2 low, Vector2 high) = thing.OnScreen(lens);
        LitArea area = AreaOf(frame);
        return new((whole ? _whole : _thumbnail).Map, area, low, high);
    }

    /// <summary>Found, along with the thumbnail, when it is first needed in a frame.</summary>
    private LitArea AreaOf(Frame frame)
    {
        if (_area is null)
        {
            _thumbnail.TakeThumbnail(frame);
            _area = LitArea.Find(_thumbnail.Map.Texture.Levels[0], new(frame.Width, frame.Height));
            _thumbnail.Finish(_area.Value);
        }

        return _area.Value;
    }

    private void PrepareGlass(DrawList draws, RayMap rays, Frame frame, bool panoramic)
    {
        float nearest = float.MaxValue;
        foreach (ref readonly Draw draw in draws.Draws)
        {
            if (draw.Backs is not { } backs)
                continue;
            backs.Draw(draw, rays.Lens.Intrinsics.Fx, painter());
            nearest = Math.Min(nearest, DistanceOf(draw));
        }

        // What lies wholly before the glass can't be seen through it.
        _behind.Clear();
        foreach (ref readonly Draw draw in nearest < float.MaxValue ? draws.Draws : [])
        {
            if (draw.Backs is null
                && DistanceOf(draw)
                    + Vector3.TransformNormal(draw.Mesh.High - draw.Mesh.Low, draw.CameraFromMesh).Length() / 2
                    > nearest)
                _behind.Add(draw);
        }

        if (nearest == float.MaxValue || (panoramic && _behind.Count == 0))
            return;
        if (panoramic)
            _whole.Clear(frame.Width, frame.Height);
        if (_behind.Count > 0)
        {
            painter().DrawObjects(CollectionsMarshal.AsSpan(_behind), rays, _whole.Canvas);
            if (panoramic)
                _whole.Map.Texture.Levels[0].Premultiply();
            _whole.Map.Texture.Changed();
        }

        var size = new Vector2(frame.Width, frame.Height);
        (_backdrop.Picture, _backdrop.IsClear, _backdrop.Area) =
            (_whole.Map, panoramic, panoramic ? LitArea.Whole(size) : AreaOf(frame));
        _backdrop.Lens = _backdrop.Lens?.Lens == rays.Lens ? _backdrop.Lens : new(rays.Lens);
        foreach (DrawnObject thing in draws.Objects)
            thing.Optics.Backdrop = _backdrop;
    }

    private static float DistanceOf(in Draw draw) =>
        Vector3.Transform((draw.Mesh.Low + draw.Mesh.High) / 2, draw.CameraFromMesh).Length();
}
