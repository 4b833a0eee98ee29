using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Scenes;

namespace Overlens.Rendering;

/// <summary>
/// The labels and pictures of one frame, to be laid over it in the scene's order when all else is drawn.
/// </summary>
internal sealed class OverlayList
{
    private readonly List<(ScreenNode Node, Vector3 Origin)> _overlays = [];
    private readonly List<(Range Bytes, int Width, int Left, int Top)> _captured = [];
    private readonly List<byte> _pixels = [];
    private ISceneMedia? _media;

    public void Begin(ISceneMedia? media)
    {
        _overlays.Clear();
        _media = media;
    }

    /// <summary>Adds a node, with its origin in the camera's frame.</summary>
    public void Add(ScreenNode node, Vector3 origin)
    {
        // An anchor visits its children once for each marker, and a fixed place must not be covered twice.
        if (node.Position is not null)
            origin = default;
        if (node.Position is null || !_overlays.Contains((node, origin)))
            _overlays.Add((node, origin));
    }

    /// <summary>
    /// Copies the nodes' pictures as they are now, since the scene moves on before a frame is finished.
    /// </summary>
    public void Capture(Frame frame, Lens lens)
    {
        _captured.Clear();
        _pixels.Clear();
        foreach ((ScreenNode node, Vector3 origin) in _overlays)
        {
            Sprite sprite = node.Render(frame, _media, out (int Width, int Height) size);
            Vec2 corner = node.Position is { } share
                ? new(share.X * (frame.Width - size.Width), share.Y * (frame.Height - size.Height))
                : lens.Project(Vec3.From(origin)) - new Vec2(size.Width - 1, size.Height - 1) * 0.5;

            // This also passes over the NaN of a place that the lens can't see.
            if (Math.Abs(corner.X) < frame.Width && Math.Abs(corner.Y) < frame.Height)
                Capture(sprite, (int)Math.Round(corner.X), (int)Math.Round(corner.Y));
        }
    }

    /// <summary>Adds a copy of a picture, after the nodes' were captured.</summary>
    public void Capture(Sprite sprite, int left, int top)
    {
        int start = _pixels.Count;
        _pixels.AddRange(sprite.Rgba);
        _captured.Add((start.._pixels.Count, sprite.Width, left, top));
    }

    public void BlendOnto(Frame frame)
    {
        foreach ((Range bytes, int width, int left, int top) in _captured)
            new Sprite(CollectionsMarshal.AsSpan(_pixels)[bytes], width).BlendOnto(frame, left, top);
    }
}
