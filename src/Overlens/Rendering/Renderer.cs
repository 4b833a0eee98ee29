using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Scenes;

namespace Overlens.Rendering;

/// <summary>Draws scenes onto frames. Use one from one thread at a time.</summary>
public abstract class Renderer : IDisposable
{
    private readonly List<Job> _jobs = [];

    private protected Renderer()
    {
    }

    /// <summary>Draws a scene over a frame, in place and in its own format. What is not covered keeps every bit.</summary>
    /// <param name="scene">What to draw, with its anchors placed.</param>
    /// <param name="rays">Where each of the frame's pixels looks.</param>
    /// <param name="frame">The video frame, of the ray map's size.</param>
    public void Render(Scene scene, RayMap rays, Frame frame)
    {
        Begin(scene, rays, frame);
        Finish(frame);
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        Release();
        GC.SuppressFinalize(this);
    }

    /// <summary>Starts to draw. The scene may change at once, but the frame must be left alone until it is finished.</summary>
    internal void Begin(Scene scene, RayMap rays, Frame frame)
    {
        if (rays.Width != frame.Width || rays.Height != frame.Height)
            throw new ArgumentException($"The frame must be {rays.Width}×{rays.Height}, like the ray map.", nameof(frame));
        if (JobOf(frame) is not null)
            throw new InvalidOperationException("This frame was begun before and is not finished.");
        if (JobOf(null) is not { } job)
            _jobs.Add(job = new());
        SceneWalk.Collect(scene, job.Draws, job.Overlays);
        job.Overlays.Capture(frame, rays.Lens);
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

    internal abstract void Render(DrawList draws, RayMap rays, Frame frame);

    /// <summary>Does or queues all drawing. Meshes, textures and surfaces are not looked at afterwards.</summary>
    private protected virtual void Start(DrawList draws, RayMap rays, Frame frame) => Render(draws, rays, frame);

    private protected virtual void Complete(Frame frame)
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
