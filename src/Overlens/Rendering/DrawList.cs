using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Lenses;
using Overlens.Rendering.Reflections;
using Overlens.Scenes;
using Overlens.Styles;

namespace Overlens.Rendering;

/// <summary>Which triangles are drawn, by whether their corners run anticlockwise in the picture.</summary>
[Flags]
internal enum Faces
{
    Anticlockwise = 1,
    Clockwise = 2,
    Both = Anticlockwise | Clockwise,
}

/// <summary>One mesh in one place.</summary>
/// <param name="Mesh">The triangles.</param>
/// <param name="Surface">Their look.</param>
/// <param name="Stage">Their light.</param>
/// <param name="CameraFromMesh">Where they are.</param>
/// <param name="NormalMatrix">Turns their normals, which are then to be reversed on triangles seen from behind.</param>
/// <param name="Front">Which way round the front of a triangle is: a mirroring transform swaps it.</param>
/// <param name="Faces">Which are drawn.</param>
internal readonly record struct Draw(
    Mesh Mesh, Surface Surface, Stage Stage, Matrix4x4 CameraFromMesh, Matrix4x4 NormalMatrix, Faces Front, Faces Faces)
{
    /// <summary>For a lit surface, the ramp that takes the light's place: its own, or the style's.</summary>
    public Paint? Paint { get; init; }

    /// <summary>What is around it, if it shows that.</summary>
    public Optics? Optics { get; init; }

    /// <summary>Its back faces, if it is glass.</summary>
    public BackFaces? Backs { get; init; }
}

/// <summary>
/// A scene flattened for one frame, which is all that a renderer sees of it. Phantoms come first, then what is opaque;
/// these write depth. Blended draws follow, shadows first and then from far to near; they test depth but write none.
/// </summary>
internal sealed class DrawList
{
    private readonly List<Draw> _draws = [], _opaque = [];
    private readonly List<(float Distance, int Order, Draw Draw)> _blended = [];
    private readonly List<Stage> _stages = [new()];
    private readonly GroundShadows _shadows = new();
    private readonly List<OutlineRibbons> _ribbons = [];
    private readonly List<DrawnObject> _objects = [];
    private readonly List<BackFaces> _backs = [];
    private int _stageCount, _ribbonCount, _objectCount, _backCount;
    private Lens? _lens;

    public ReadOnlySpan<Draw> Draws => CollectionsMarshal.AsSpan(_draws);

    public ReadOnlySpan<DrawnObject> Objects => CollectionsMarshal.AsSpan(_objects)[.._objectCount];

    public ReadOnlySpan<Stage> Stages => CollectionsMarshal.AsSpan(_stages)[.._stageCount];

    /// <summary>The stage of the things that are on no marker. Its lights shine on all other stages too.</summary>
    public Stage Top => _stages[0];

    /// <summary>The look of this frame, whose filters are for the renderer to run.</summary>
    public Style? Style { get; private set; }

    /// <summary>Whether filters may take from the frame before.</summary>
    public bool FollowsLast { get; private set; }

    /// <summary>Starts a frame.</summary>
    /// <param name="lens">The lens in whose pixels outlines are measured; without one there are none.</param>
    /// <param name="style">The frame's look, if it has one.</param>
    /// <param name="followsLast">Whether it continues the frame before.</param>
    public void Begin(Lens? lens = null, Style? style = null, bool followsLast = false)
    {
        FollowsLast = followsLast;
        (_lens, Style, _ribbonCount, _objectCount, _backCount) = (lens, style, 0, 0, 0);
        _draws.Clear();
        _opaque.Clear();
        _blended.Clear();
        _stageCount = 1;
        Top.Reset(null, 0);
    }

    /// <summary>A stage for one marker, with shadows of the given darkness on its plane.</summary>
    public Stage AddStage(in Matrix4x4 cameraFromGround, float shadow)
    {
        Stage stage = Next(_stages, ref _stageCount);
        stage.Reset(cameraFromGround, shadow);
        return stage;
    }

    /// <summary>
    /// Adds a mesh: an object of its own, or if <paramref name="continues"/> a further part of the last one.
    /// </summary>
    public void Add(Stage stage, Mesh mesh, Surface surface, in Matrix4x4 cameraFromMesh, bool continues = false)
    {
        if (!continues || _objectCount == 0)
            Next(_objects, ref _objectCount).Reset(stage);
        DrawnObject thing = _objects[_objectCount - 1];
        thing.Add(mesh, surface, cameraFromMesh);
        if (Place(stage, mesh, surface, cameraFromMesh) is not { } draw)
            return;
        draw = draw with
        {
            Paint = surface.Paint ?? Style?.Paint,
            Optics = surface.Mirrors ? thing.Optics : null,
            Backs = surface.Kind == SurfaceKind.Glass ? Next(_backs, ref _backCount) : null,
        };
        AddOutline(draw);
        if (surface.Kind == SurfaceKind.Phantom || surface.Alpha != AlphaMode.Blend)
        {
            (surface.Kind == SurfaceKind.Phantom ? _draws : _opaque).Add(draw);
            return;
        }

        float distance = Vector3.Transform((mesh.Low + mesh.High) / 2, cameraFromMesh).Length();
        if (draw.Faces == Faces.Both)
            _blended.Add((distance, _blended.Count, draw with { Faces = Faces.Both ^ draw.Front }));
        _blended.Add((distance, _blended.Count, draw with { Faces = draw.Front }));
    }

    /// <summary>Settles the lights, casts the shadows and puts the draws in order.</summary>
    public void End()
    {
        ReadOnlySpan<Stage> onMarkers = Stages[1..];
        foreach (Stage stage in onMarkers)
        {
            foreach (Light light in Top.Lights)
                stage.Add(light);
            stage.AddDefaultLightIfDark();
        }

        Top.AddDefaultLightIfDark();
        _draws.AddRange(CollectionsMarshal.AsSpan(_opaque));
        int firstBlended = _draws.Count;
        _blended.Sort(static (a, b) => (b.Distance, a.Order).CompareTo((a.Distance, b.Order)));
        foreach ((_, _, Draw draw) in _blended)
            _draws.Add(draw);

        for (int i = 0; i < onMarkers.Length; i++)
        {
            if (_shadows.Cast(i, onMarkers[i], Draws) is var (surface, cameraFromSquare)
                && Place(Top, UnitMeshes.Square, surface, cameraFromSquare) is { } shadow)
            {
                _draws.Insert(firstBlended, shadow);
            }
        }
    }

    /// <summary>The next item of a pool that is used again in every frame.</summary>
    private static T Next<T>(List<T> pool, ref int used)
        where T : new()
    {
        if (used == pool.Count)
            pool.Add(new());
        return pool[used++];
    }

    private void AddOutline(in Draw draw)
    {
        if (_lens is null || draw.Surface.Kind == SurfaceKind.Phantom
            || (draw.Surface.Outline ?? Style?.Outline) is not { } outline)
            return;
        float scale = draw.Surface.Outline is null ? Style!.ScaleFor(_lens.Width, _lens.Height) : 1;
        if (Next(_ribbons, ref _ribbonCount).Build(draw, outline, scale, _lens) is var (mesh, surface)
            && Place(Top, mesh, surface, Matrix4x4.Identity) is { } lines)
            _opaque.Add(lines);
    }

    private static Draw? Place(Stage stage, Mesh mesh, Surface surface, in Matrix4x4 cameraFromMesh)
    {
        if (!Matrix4x4.Invert(cameraFromMesh, out Matrix4x4 meshFromCamera) || mesh.Indices.Length == 0)
            return null;
        Vector3 eye = meshFromCamera.Translation;
        bool hidesItsBack = mesh.IsClosed && surface.Alpha == AlphaMode.Opaque
            && Vector3.Clamp(eye, mesh.Low, mesh.High) != eye;
        Faces front = cameraFromMesh.GetDeterminant() > 0 ? Faces.Anticlockwise : Faces.Clockwise;
        return new(
            mesh, surface, stage, cameraFromMesh, Matrix4x4.Transpose(meshFromCamera), front,
            surface.DoubleSided && !hidesItsBack ? Faces.Both : front);
    }
}
