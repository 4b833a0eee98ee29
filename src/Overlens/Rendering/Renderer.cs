using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering.Matching;
using Overlens.Rendering.Reflections;
using Overlens.Rendering.Software;
using Overlens.Rendering.Software.Filtering;
using Overlens.Scenes;
using Overlens.Styles;

namespace Overlens.Rendering;

/// <summary>Draws scenes onto frames. Use one from one thread at a time.</summary>
public abstract class Renderer : IDisposable
{
    private static readonly Lazy<Texture> Darkness = new(() => new(2, 1));

    private readonly List<Job> _jobs = [];

    private readonly Surroundings _surroundings;
    private readonly KnownPlaces _places = new();
    private readonly CameraMatch _match = new();
    private readonly MarkerHiding _hiding = new();
    private readonly Look _grainOnly = new();
    private SoftwareRenderer? _painter;
    private Brightening? _brightening;
    private DrawList? _alone;
    private double _time = double.NaN;

    private protected Renderer() => _surroundings = new(() => Painter);

    /// <summary>Draws what every renderer has the processor make.</summary>
    private SoftwareRenderer Painter => this as SoftwareRenderer ?? (_painter ??= new());

    /// <summary>Whether to show on each frame how it was folded around the mirrors, and the first one's cube.</summary>
    public bool ShowsFolds { get; set; }

    /// <summary>
    /// Draws a scene over a frame, in place and in its own format. What is not covered keeps every bit.
    /// </summary>
    /// <param name="scene">What to draw, with its anchors placed.</param>
    /// <param name="rays">Where each of the frame's pixels looks.</param>
    /// <param name="frame">The video frame, of the ray map's size.</param>
    /// <param name="style">A drawn look, whose filters change the whole frame; null for none.</param>
    /// <remarks>
    /// A frame whose time is later than the last one's continues it: the light and steadied lines carry over.
    /// </remarks>
    public void Render(Scene scene, RayMap rays, Frame frame, Style? style = null)
    {
        Begin(scene, rays, frame, style, frame.Time > _time ? frame.Time - _time : null);
        Finish(frame);
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        Release();
        _brightening?.Dispose();
        _painter?.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>
    /// Starts to draw. The scene may change at once, but the frame must be left alone until it is finished.
    /// </summary>
    /// <param name="scene">What to draw.</param>
    /// <param name="rays">Where the pixels look.</param>
    /// <param name="frame">The frame.</param>
    /// <param name="style">Its look, if any.</param>
    /// <param name="seconds">The time since the last frame, or null if this one has nothing to do with that.</param>
    /// <param name="cameraFromWorld">Where the camera is, if the room is tracked.</param>
    /// <param name="real">The frame's real things, to hide the virtual ones.</param>
    internal void Begin(
        Scene scene, RayMap rays, Frame frame, Style? style = null, double? seconds = null,
        Pose? cameraFromWorld = null, RealDepth? real = null)
    {
        if (rays.Width != frame.Width || rays.Height != frame.Height)
            throw new ArgumentException(
                $"The frame must be {rays.Width}×{rays.Height}, like the ray map.", nameof(frame));
        if (JobOf(frame) is not null)
            throw new InvalidOperationException("This frame was begun before and is not finished.");
        if (JobOf(null) is not { } job)
            _jobs.Add(job = new());
        Settle();
        _time = frame.Time;
        job.Draws.Begin(rays.Lens, style, followsLast: seconds is not null);
        SceneWalk.Collect(scene, job.Draws, job.Overlays);
        _places.See(job.Draws, rays.Lens, cameraFromWorld);
        if (style is { Brightens: true })
            (_brightening ??= new(Painter.Workers)).Apply(frame, seconds);
        if (scene.MatchesCamera)
            _match.Measure(job.Draws, rays.Lens, frame);
        if (_hiding.Covers(job.Draws, rays.Lens, frame, real) is { IsEmpty: false } covers)
        {
            // On the frame itself, so that mirrors and filters see it too.
            _match.GrainOnly(_grainOnly, frame.Time);
            Painter.DrawObjects(covers, rays, frame, job.Draws.Look.Grain != default ? _grainOnly : null);
        }

        _surroundings.Light(job.Draws, rays.Lens, frame, scene.Environment, seconds);
        _places.HoldLamp(job.Draws);
        job.Draws.End(Painter.Workers, real);
        _surroundings.Reflect(job.Draws, rays, frame, scene.Environment, _places.CameraFromRoom);
        job.Overlays.Capture(frame, rays.Lens);
        if (ShowsFolds && FoldDiagram.Make(job.Draws, frame.Width, frame.Height) is { } diagram)
            job.Overlays.Capture(
                new(System.Runtime.InteropServices.MemoryMarshal.AsBytes(diagram.AsSpan()), frame.Width), 0, 0);
        Start(job.Draws, rays, frame);
        job.Frame = frame;
    }

    /// <summary>Waits until a frame that was begun holds the drawing.</summary>
    internal void Finish(Frame frame)
    {
        Job job = JobOf(frame) ?? throw new InvalidOperationException("This frame was not begun.");
        job.Frame = null;
        Complete(frame);
        job.Overlays.BlendOnto(frame);
    }

    /// <summary>
    /// Draws a scene that has no video around it, from a point of its own frame. Nothing is taken from the frame, so
    /// views in several directions fit together.
    /// </summary>
    internal void RenderFrom(Scene scene, Vector3 eye, RayMap rays, Frame frame)
    {
        DrawList draws = _alone ??= new();
        draws.Begin(rays.Lens);
        SceneWalk.Collect(scene, draws, null, eye);
        if (scene.Environment is not null)
            _surroundings.Light(draws, rays.Lens, frame, scene.Environment, null);
        draws.End(isRoom: true);
        _surroundings.Reflect(draws, rays, frame, scene.Environment ?? Darkness.Value);
        Render(draws, rays, frame);
    }

    internal abstract void Render(DrawList draws, RayMap rays, Frame frame);

    /// <summary>Does or queues all drawing. Meshes, textures and surfaces are not looked at afterwards.</summary>
    internal virtual void Start(DrawList draws, RayMap rays, Frame frame) => Render(draws, rays, frame);

    internal virtual void Complete(Frame frame)
    {
    }

    /// <summary>
    /// To be called before a scene moves on, for a renderer that may have to draw a frame under way a second time.
    /// </summary>
    internal virtual void Settle()
    {
    }

    private protected abstract void Release();

    private Job? JobOf(Frame? frame)
    {
        foreach (Job job in _jobs)
        {
            if (job.Frame == frame)
                return job;
        }

        return null;
    }

    /// <summary>What a frame keeps from its beginning to its finish, while later ones are begun.</summary>
    private sealed class Job
    {
        /// <summary>Null while the job is free.</summary>
        public Frame? Frame { get; set; }

        public DrawList Draws { get; } = new();

        public OverlayList Overlays { get; } = new();
    }
}
