using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering.Matching;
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

    /// <summary>So many of a frame's mirrors show the other virtual things.</summary>
    private const int MostMirrors = 6;

    private readonly VideoTexture _thumbnail = new(), _whole = new();
    private readonly RoomLight _light = new();
    private readonly CubeMap _probe = new(LightFace);
    private readonly List<CubeMap> _cubes = [];
    private readonly List<Draw> _behind = [];
    private readonly Backdrop _backdrop = new();
    private readonly List<OtherThings> _others = [];
    private readonly List<DrawnObject> _mirrors = [];
    private readonly MarkerHiding _hiding = new();
    private SeenRoom? _seen;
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

    /// <summary>Fills the optics of an ended list. If the camera's turn in the room is known, views are kept.</summary>
    public void Reflect(DrawList draws, RayMap rays, Frame frame, Texture? panorama, Mat3? cameraFromRoom = null)
    {
        if (!draws.FollowsLast)
            _seen?.Forget();
        (int cubes, bool remembers, bool covered) = (0, false, false);
        foreach (DrawnObject thing in draws.Objects)
        {
            if (!thing.Mirrors)
                continue;
            Optics optics = thing.Optics;
            (optics.Backdrop, optics.ShowsGround, optics.Others) = (null, false, null);
            optics.Gain = panorama is null ? Vector3.One : thing.Stage.Tone.White;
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
                covered = TakeWithoutMarkers(draws, rays, frame);
                SetBackdrop(rays, AreaOf(frame), clear: false);
            }

            Fold fold = FoldAround(thing, rays.Lens, frame, whole: true);
            if (thing.HasMirror && thing.Stage.Place is not null && cameraFromRoom is { } turn)
            {
                Matrix4x4 fromRoom = new Pose(turn, default).ToMatrix();
                if (!remembers)
                    (_seen ??= new()).Add(_backdrop, fromRoom);
                (fold, remembers) =
                    (fold with
                    {
                        Seen = _seen!.Map,
                        SeenFromCube = Facing(thing) * Matrix4x4.Transpose(fromRoom)
                    }, true);
            }

            (optics.Cube, optics.CubeFromCamera, optics.Fold) =
                (_cubes[cubes++], Matrix4x4.Transpose(Facing(thing)), fold);
            optics.Cube.Fill(
                fold,
                Math.Min(
                    (int)Math.Max(fold.InnerHalf.X, fold.InnerHalf.Y), thing.IsAllGlass ? GlassFace : LargestFace));
        }

        if (covered)
        {
            // Its reductions are made once the shadows are on it.
            _whole.TakeWhole(frame, painter().Workers);
            AreaOf(frame).Extend(_whole.Map.Texture.Levels[0]);
        }

        DrawOthers(draws);
        DrawBackdrop(draws, rays, frame, panorama is not null, covered);
    }

    /// <summary>
    /// Takes the frame to fold. For a mirror its markers are painted out, or they would hang in the mirrored sky.
    /// </summary>
    /// <returns>Whether any were.</returns>
    private bool TakeWithoutMarkers(DrawList draws, RayMap rays, Frame frame)
    {
        bool mirror = false;
        foreach (DrawnObject thing in draws.Objects)
            mirror |= thing.HasMirror;
        ReadOnlySpan<Draw> covers = mirror ? _hiding.Covers(draws, rays.Lens, frame, null, others: true) : [];
        _whole.TakeWhole(frame, painter().Workers);
        painter().DrawObjects(covers, rays, _whole.Canvas);
        _whole.Finish(AreaOf(frame));
        return !covers.IsEmpty;
    }

    /// <summary>
    /// No mirror has its own until all are drawn, since they are seen from elsewhere than the camera.
    /// </summary>
    private void DrawOthers(DrawList draws)
    {
        _mirrors.Clear();
        foreach (DrawnObject thing in draws.Objects)
        {
            if (!thing.HasMirror || _mirrors.Count == MostMirrors)
                continue;
            if (_mirrors.Count == _others.Count)
                _others.Add(new());
            if (_others[_mirrors.Count].Draw(thing, draws.Draws, painter()))
                _mirrors.Add(thing);
        }

        for (int i = 0; i < _mirrors.Count; i++)
            _mirrors[i].Optics.Others = _others[i].Map;
    }

    private void SetBackdrop(RayMap rays, in LitArea area, bool clear)
    {
        (_backdrop.Picture, _backdrop.IsClear, _backdrop.Area) = (_whole.Map, clear, area);
        _backdrop.Lens = _backdrop.Lens?.Lens == rays.Lens ? _backdrop.Lens : new(rays.Lens);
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

    /// <summary>Draws on the backdrop what is behind glass, or else the shadows for mirrors to show.</summary>
    private void DrawBackdrop(DrawList draws, RayMap rays, Frame frame, bool panoramic, bool changed)
    {
        (float nearest, bool mirror) = (float.MaxValue, false);
        foreach (ref readonly Draw draw in draws.Draws)
        {
            mirror |= draw.Surface.Kind == SurfaceKind.Mirror && !panoramic;
            if (draw.Backs is not { } backs)
                continue;
            backs.Draw(draw, rays.Lens.Intrinsics.Fx, painter());
            nearest = Math.Min(nearest, DistanceOf(draw));
        }

        // What lies wholly before the glass can't be seen through it.
        _behind.Clear();
        foreach (ref readonly Draw draw in nearest < float.MaxValue || mirror ? draws.Draws : [])
        {
            float radius = Vector3.TransformNormal(draw.Mesh.High - draw.Mesh.Low, draw.CameraFromMesh).Length() / 2;
            if ((draw.Backs is null && DistanceOf(draw) + radius > nearest)
                || (mirror && draw is { Owner: null, IsBlended: true }))
                _behind.Add(draw);
        }

        if (panoramic && _behind.Count == 0)
            return;
        if (panoramic)
        {
            _whole.Clear(frame.Width, frame.Height);
            SetBackdrop(rays, LitArea.Whole(new(frame.Width, frame.Height)), clear: true);
        }

        if (_behind.Count > 0 || changed)
        {
            painter().DrawObjects(CollectionsMarshal.AsSpan(_behind), rays, _whole.Canvas);
            if (panoramic)
                _whole.Map.Texture.Levels[0].Premultiply();
            _whole.Map.Texture.Changed();
        }

        foreach (DrawnObject thing in draws.Objects)
            (thing.Optics.Backdrop, thing.Optics.ShowsGround) =
                (_backdrop, !panoramic && thing.Stage.CameraFromGround is not null);
    }

    private static float DistanceOf(in Draw draw) =>
        Vector3.Transform((draw.Mesh.Low + draw.Mesh.High) / 2, draw.CameraFromMesh).Length();
}
