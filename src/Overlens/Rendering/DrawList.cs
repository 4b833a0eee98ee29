using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Lenses;
using Overlens.Rendering.Matching;
using Overlens.Rendering.Reflections;
using Overlens.Rendering.Shadows;
using Overlens.Scenes;
using Overlens.Styles;
using Overlens.Threading;

namespace Overlens.Rendering;

/// <summary>
/// A scene flattened for one frame, which is all that a renderer sees of it. Phantoms come first, then what is opaque;
/// these write depth. Blended draws follow, shadows first and then from far to near; they test depth but write none.
/// </summary>
internal sealed class DrawList
{
    /// <summary>Shadows are made as if for a lens of this focal length where there is none.</summary>
    private const float UsualFocal = 1000;

    private static readonly Surface Holdout = new() { Kind = SurfaceKind.Phantom };

    private readonly List<Draw> _draws = [], _opaque = [], _casters = [], _exact = [];
    private readonly List<(float Distance, int Order, Draw Draw)> _blended = [];
    private readonly List<Stage> _stages = [new()];
    private readonly List<StageShadows> _shadows = [];
    private readonly Action<int, int> _cast;
    private readonly List<OutlineRibbons> _ribbons = [];
    private readonly List<DrawnObject> _objects = [];
    private readonly List<BackFaces> _backs = [];
    private int _stageCount, _ribbonCount, _objectCount, _backCount;
    private Lens? _lens;

    public DrawList() => _cast = (stage, _) => _shadows[stage].Cast(
        _stages[stage], CollectionsMarshal.AsSpan(_casters), (float?)_lens?.Intrinsics.Fx ?? UsualFocal);

    /// <summary>The camera's blur and grain. A style's filters take their place.</summary>
    public Look Look { get; } = new();

    /// <summary>Whether the renderer is to give that look to what is not exact.</summary>
    public bool HasLook { get; private set; }

    /// <summary>
    /// If some draws get the look and others don't: the draws again, with only the exact ones to be seen.
    /// </summary>
    public ReadOnlySpan<Draw> Exact => CollectionsMarshal.AsSpan(_exact);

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
        Look.Clear();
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
        if (Draw.Of(stage, mesh, surface, cameraFromMesh) is not { } draw)
            return;
        draw = draw with
        {
            Owner = thing,
            IsExact = surface.Kind == SurfaceKind.Unlit || (surface.Paint ?? Style?.Paint) is not null,
            Paint = surface.Paint ?? Style?.Paint,
            Optics = surface.Mirrors ? thing.Optics : null,
            Backs = surface.Kind == SurfaceKind.Glass ? Next(_backs, ref _backCount) : null,
        };
        AddOutline(draw);
        if (!draw.IsBlended)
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
    /// <param name="workers">Threads to cast them on.</param>
    /// <param name="real">The real things that hide the draws.</param>
    /// <param name="isRoom">Whether the things on no marker are a room, whose walls would shut the light out.</param>
    public void End(Workers? workers = null, RealDepth? real = null, bool isRoom = false)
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

        CastShadows(workers, isRoom, firstBlended);
        foreach (ref Draw draw in CollectionsMarshal.AsSpan(_draws))
        {
            bool shaded = draw.Surface.Kind == SurfaceKind.Lit
                || (draw.Surface.Kind == SurfaceKind.Phantom && draw.Stage.Shadow > 0);
            draw = draw with { Shade = shaded ? draw.Stage.Shade : null, Real = real };
        }

        SortOutExact();
    }

    private void CastShadows(Workers? workers, bool isRoom, int place)
    {
        _casters.Clear();
        foreach (ref readonly Draw draw in Draws)
        {
            // A blended draw that is seen from both sides is listed twice.
            if ((draw.Faces & draw.Front) != 0 && !(isRoom && draw.Stage == Top) && ShadowView.Casts(draw))
                _casters.Add(draw);
        }

        if (_casters.Count == 0)
            return;
        while (_shadows.Count < _stageCount)
            _shadows.Add(new());
        workers?.Run(_stageCount, _cast);
        for (int i = 0; i < _stageCount; i++)
        {
            if (workers is null)
                _cast(i, 0);
            _stages[i].Shade = _shadows[i].Map;
            if (_shadows[i].Ground is var (mesh, surface)
                && Draw.Of(Top, mesh, surface, _stages[i].CameraFromGround!.Value) is { } shadow)
                _draws.Insert(place, shadow);
        }
    }

    private void SortOutExact()
    {
        (bool exact, bool matched) = (false, false);
        foreach (ref readonly Draw draw in Draws)
            (exact, matched) =
                (exact || draw.IsExact, matched || (!draw.IsExact && draw.Surface.Kind != SurfaceKind.Phantom));
        HasLook = matched && Style is null or { Before.Count: 0, After.Count: 0 } && !Look.ChangesNothing;
        _exact.Clear();
        foreach (ref readonly Draw draw in HasLook && exact ? Draws : [])
        {
            _exact.Add(draw.IsExact ? draw : draw.IsBlended ? draw with { Faces = 0 }
                : draw with { Surface = Holdout, Shade = null, Optics = null, Backs = null });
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
            && Draw.Of(Top, mesh, surface, Matrix4x4.Identity) is { } lines)
            _opaque.Add(lines with { IsExact = true });
    }
}
