using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering.Software;
using Overlens.Scenes;

namespace Overlens.Rendering.Reflections;

/// <summary>Draws, for one mirror, all other objects as they look from its middle. Glass is left out.</summary>
internal sealed class OtherThings
{
    private const int Width = 384, Height = Width / 2;

    /// <summary>Radians: what is smaller would hardly show.</summary>
    private const float Smallest = 0.02f;

    private static readonly Lazy<RayMap> Rays = new(() => new(new PanoramaLens(Width, Height)));

    private readonly List<Draw> _others = [];
    private readonly Frame _canvas;

    public OtherThings() => _canvas = Map.Texture.Levels[0].AsFrame();

    public TextureMap Map { get; } = new(new(Width, Height), Wrap.Repeat, Wrap.Clamp);

    /// <summary>Sets the mirror's centre and reach, and tells whether anything shows.</summary>
    public bool Draw(DrawnObject mirror, ReadOnlySpan<Draw> draws, SoftwareRenderer painter)
    {
        (Vector3 center, float sum, float total) = (mirror.Center, 0, 0);
        _others.Clear();
        foreach (ref readonly Draw draw in draws)
        {
            Matrix4x4 moved = draw.CameraFromMesh * Matrix4x4.CreateTranslation(-center);
            float distance = Vector3.Transform((draw.Mesh.Low + draw.Mesh.High) / 2, moved).Length();
            float angle = Vector3.TransformNormal(draw.Mesh.High - draw.Mesh.Low, moved).Length() / (distance + 1e-9f);
            if (draw.Owner is null || draw.Owner == mirror || !(angle > Smallest)
                || draw.Surface.Kind is SurfaceKind.Glass or SurfaceKind.Phantom)
                continue;
            _others.Add(draw with { CameraFromMesh = moved, Shade = null, Real = null });
            (sum, total) = (sum + distance * angle * angle, total + angle * angle);
        }

        if (_others.Count == 0)
            return false;
        (mirror.Optics.Center, mirror.Optics.OthersReach) = (center, 0.7f * sum / total);
        TextureLevel level = Map.Texture.Levels[0];
        Array.Clear(level.Texels);
        painter.DrawObjects(CollectionsMarshal.AsSpan(_others), Rays.Value, _canvas);
        level.Premultiply();
        Map.Texture.Changed();
        return true;
    }
}
