using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Scenes;

namespace Overlens.Rendering.Shadows;

/// <summary>
/// Makes one stage's shadows, on the CPU for every renderer alike. Unlit things and phantoms cast none.
/// </summary>
internal sealed class StageShadows
{
    private readonly HeightCanvas _thrown = new(), _dropped = new();
    private readonly GroundShadow _ground = new();
    private readonly ShadowMap _map = new();
    private readonly List<Draw> _own = [];

    /// <summary>Null if nothing casts a shadow.</summary>
    public ShadowMap? Map { get; private set; }

    /// <summary>The shadow on the ground, in that's frame; null if there is none.</summary>
    public (Mesh Mesh, Surface Surface)? Ground { get; private set; }

    /// <summary>Casts the stage's own casters on its ground, and those of all stages on its things.</summary>
    public void Cast(Stage stage, ReadOnlySpan<Draw> casters, float pixelsPerRadian)
    {
        (Map, Ground) = (null, null);
        _own.Clear();
        foreach (ref readonly Draw draw in casters)
        {
            if (draw.Stage == stage)
                _own.Add(draw);
        }

        ShadowView view = default;
        ReadOnlySpan<Draw> own = CollectionsMarshal.AsSpan(_own);
        if (!view.Fit(stage, own, pixelsPerRadian))
            return;
        _thrown.Clear(view.Width, view.Height);
        foreach (ref readonly Draw draw in own)
            _thrown.Add(draw, view.ThrownFromCamera);
        if (view.IsGround && stage.Shadow > 0)
        {
            _dropped.Clear(view.Width, view.Height);
            foreach (ref readonly Draw draw in own)
            {
                if (ShadowView.Box(draw, view.DroppedFromCamera).Low.Z < view.Contact)
                    _dropped.Add(draw, view.DroppedFromCamera, view.Contact);
            }

            Ground = _ground.Make(view, _thrown, _dropped, stage.Shadow);
        }

        float top = view.Top;
        foreach (ref readonly Draw draw in casters)
        {
            if (draw.Stage == stage || stage.CameraFromGround is null != draw.Stage.CameraFromGround is null)
                continue;
            (Vector3 low, Vector3 high) = ShadowView.Box(draw, view.ThrownFromCamera);
            if (high.X > 0 && high.Y > 0 && low.X < view.Width && low.Y < view.Height && high.Z > view.Bottom)
            {
                _thrown.Add(draw, view.ThrownFromCamera);
                top = Math.Max(top, Math.Min(high.Z, 4 * view.Top - 3 * view.Bottom));
            }
        }

        _map.Fill(view, _thrown, top);
        Map = _map;
    }
}
