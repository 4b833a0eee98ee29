using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.OpenGL.Objects;
using Overlens.OpenGL.Passes;
using Overlens.OpenGL.Views;
using Overlens.Rendering;

namespace Overlens.OpenGL;

/// <summary>
/// The GPU renderer, on OpenGL ES 3.0 or OpenGL 3.3. It draws undistorted views, warps them through the lens and lays
/// the result over the video. Its context must be current in every call, <see cref="Renderer.Dispose"/> included.
/// </summary>
/// <remarks>
/// Each call restores the framebuffers, viewport, program, vertex array, array buffer and what is enabled. It leaves
/// OpenGL's initial values in: the active texture unit, the 2D textures and samplers of units 0 to 10, the
/// renderbuffer, pixel buffers and pixel storage, the blend and depth functions, write masks, depth range, culled and
/// front face and polygon offset. It overwrites the scissor box and clears the error flag.
/// </remarks>
public sealed class GlRenderer : Renderer
{
    private readonly GlDriver _gl;
    private readonly ViewPlan _plan;
    private readonly Cache<RayMap, LensTables> _lenses;
    private readonly SurfacePass _surfaces;
    private readonly WarpPass _warp, _exactWarp;
    private readonly LookPass _look;
    private readonly StylePass _style;
    private readonly PackPass _pack;
    private readonly List<Transfer> _transfers = [];
    private bool _released;

    /// <summary>Creates the renderer in the context that is current.</summary>
    /// <param name="getProcAddress">Gives the address of an OpenGL function by its name.</param>
    /// <param name="warp">How to bend the view through a lens that distorts.</param>
    /// <exception cref="InputException">No context of OpenGL ES 3.0 or OpenGL 3.3 is current.</exception>
    public GlRenderer(Func<string, nint> getProcAddress, Warp warp = default)
    {
        _gl = new(getProcAddress);
        using var state = new BorrowedState(_gl);
        _plan = new();
        _lenses = new(rays => new(_gl, rays, warp));
        _surfaces = new(_gl, _gl.MaxSide, snaps: warp == Warp.Table);
        (_warp, _exactWarp, _look) = (new(_gl, warp), new(_gl, warp), new(_gl));
        _style = new(_gl);
        _pack = new(_gl);
        _gl.ThrowIfFailed();
    }

    /// <summary>
    /// Makes the warp table for your own shaders: an RGB32F texture with each pixel's unit ray in the camera's frame,
    /// or zeros where it has none. Row 0 is the picture's top row. <see cref="WarpMesh"/> is the other warp.
    /// </summary>
    /// <returns>The texture's name in this renderer's context. It is yours to delete.</returns>
    public uint CreateWarpTable(RayMap rays)
    {
        Check(rays);
        using var state = new BorrowedState(_gl);
        var table = new WarpTable(_gl, rays);
        table.Fill(new(0, 0, rays.Width, rays.Height));
        _gl.ThrowIfFailed();
        return table.Texture.Name;
    }

    internal override void Render(DrawList draws, RayMap rays, Frame frame)
    {
        Start(draws, rays, frame);
        Complete(frame);
    }

    internal override void Start(DrawList draws, RayMap rays, Frame frame)
    {
        Check(rays);
        using var state = new BorrowedState(_gl);
        _lenses.Age();
        _surfaces.Age();
        LensTables lens = _lenses[rays];
        _plan.Make(lens.Faces, draws.Draws);
        bool filtered = _style.Prepare(draws, frame), drawn = !_plan.Views.IsEmpty;

        // Tables and filters are made once, so a failure must show even in a frame that draws nothing.
        _gl.ThrowIfFailed();
        if (!filtered && !drawn)
            return;

        Transfer transfer = FindTransfer(null) ?? AddTransfer();
        (PixelBox whole, PixelBox touched) = (new(0, 0, frame.Width, frame.Height), _plan.Pixels);
        (int x, int y) = draws.HasLook ? draws.Look.Reach : default;
        touched = new(touched.Left - x, touched.Top - y, touched.Right + x, touched.Bottom + y);
        PixelBox box = filtered ? whole : Transfer.Align(touched.Intersect(whole), frame);
        transfer.Upload(frame, box);
        GlTexture? overlay = drawn ? Draw(_warp, draws.Draws, lens, box) : null;
        if (filtered)
            overlay = _style.Run(draws, frame, transfer, overlay);
        else if (draws.HasLook)
            overlay = _look.Run(
                draws.Look, overlay!, draws.Exact.IsEmpty ? null : Draw(_exactWarp, draws.Exact, lens, box), box);
        _pack.Run(frame, box, overlay!, filtered, transfer, draws.HasLook ? _look : null);
        _gl.ThrowIfFailed();
        transfer.Submit(frame, box);
    }

    internal override void Complete(Frame frame)
    {
        ObjectDisposedException.ThrowIf(_released, this);
        FindTransfer(frame)?.Download();
    }

    private protected override void Release()
    {
        if (_released)
            return;
        _released = true;
        foreach (IDisposable part in (
            IDisposable[])[.. _transfers, _pack, _style, _look, _warp, _exactWarp, _surfaces, _lenses, _gl])
            part.Dispose();
    }

    private GlTexture Draw(WarpPass warp, ReadOnlySpan<Draw> draws, LensTables lens, PixelBox box)
    {
        warp.Clear((int)lens.Size.X, (int)lens.Size.Y, box);
        foreach (ref readonly View view in _plan.Views)
            warp.Run(_surfaces.Run(view, draws, _plan.ReachesIn(view), lens), view, lens);
        return warp.Overlay;
    }

    private void Check(RayMap rays)
    {
        ObjectDisposedException.ThrowIf(_released, this);
        _gl.RequireRoom(rays.Width, rays.Height);
    }

    /// <summary>The transfer that a frame waits for, or for null one that is free.</summary>
    private Transfer? FindTransfer(Frame? frame)
    {
        foreach (Transfer transfer in _transfers)
        {
            if (transfer.Frame == frame)
                return transfer;
        }

        return null;
    }

    private Transfer AddTransfer()
    {
        _transfers.Add(new(_gl));
        return _transfers[^1];
    }
}
