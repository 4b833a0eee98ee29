using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Scenes;

namespace Overlens.Rendering;

/// <summary>Draws scenes onto frames. Use one from one thread at a time.</summary>
public abstract class Renderer : IDisposable
{
    private readonly DrawList _draws = new();
    private readonly OverlayList _overlays = new();

    private protected Renderer()
    {
    }

    /// <summary>Draws a scene over a frame, in place and in its own format. What is not covered keeps every bit.</summary>
    /// <param name="scene">What to draw, with its anchors placed.</param>
    /// <param name="rays">Where each of the frame's pixels looks.</param>
    /// <param name="frame">The video frame, of the ray map's size.</param>
    public void Render(Scene scene, RayMap rays, Frame frame)
    {
        if (rays.Width != frame.Width || rays.Height != frame.Height)
            throw new ArgumentException($"The frame must be {rays.Width}×{rays.Height}, like the ray map.", nameof(frame));
        SceneWalk.Collect(scene, _draws, _overlays);
        Render(_draws, rays, frame);
        _overlays.BlendOnto(frame, rays.Lens);
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        Release();
        GC.SuppressFinalize(this);
    }

    internal abstract void Render(DrawList draws, RayMap rays, Frame frame);

    private protected abstract void Release();
}
