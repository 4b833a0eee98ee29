using System.Numerics;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Shadows;

/// <summary>
/// The shadow on a marker's plane, as a texture on an ordinary blended rectangle. It is what the first light throws,
/// and a darker patch under whatever is close. Each texel is blurred the more, the higher its caster is.
/// </summary>
internal sealed unsafe class GroundShadow : IKernel
{
    /// <summary>Standard deviations of a blur within which it shows.</summary>
    public const float Reach = 2.6f;

    /// <summary>The patch's standard deviation for each texel of height.</summary>
    public const float ContactSpread = 0.7f;

    /// <summary>The thrown shadow's darkness beside the patch's.</summary>
    public const float Thrown = 0.7f;

    /// <summary>
    /// Level 0 is sharp, level 1 has a standard deviation of a texel, and each further one twice that.
    /// </summary>
    private const int TopLevel = 5;

    /// <summary>Less darkness than this doesn't show.</summary>
    private const float Faintest = 1.5f / 255;

    /// <summary>Texels by which it lies under the ground, and so under whatever lies on that.</summary>
    private const float Sunk = 0.05f;

    private readonly PinnedBuffer<float> _planes = new();
    private readonly Mesh _mesh = new(new Vector3[4], [0, 1, 2, 2, 1, 3], texCoords: new Vector2[4]);
    private readonly Surface _surface =
        new() { Kind = SurfaceKind.Unlit, Alpha = AlphaMode.Blend, DoubleSided = false };
    private HeightCanvas _thrown = null!, _dropped = null!;
    private ShadowView _view;
    private (int Left, int Top, int Right, int Bottom) _shown;

    /// <summary>The rectangle, in the ground's frame; null if nothing shows. The lowest heights are used up.</summary>
    public (Mesh Mesh, Surface Surface)? Make(
        in ShadowView view, HeightCanvas thrown, HeightCanvas dropped, float darkness)
    {
        (_view, _thrown, _dropped) = (view, thrown, dropped);
        _surface.ColorMap = ShadowMap.Reserve(_surface.ColorMap, view.Width, view.Height);
        _surface.Color = new(0, 0, 0, darkness);
        Dispatch.Run(this);
        if (_shown.Left >= _shown.Right)
            return null;

        // Most of the canvas is clear, and a clear pixel costs as much to draw as any.
        TextureLevel level = _surface.ColorMap.Texture.Levels[0];
        for (int i = 0; i < 4; i++)
        {
            Vector2 corner = new(
                Math.Clamp(i % 2 == 0 ? _shown.Left - 0.5f : _shown.Right + 0.5f, 1, view.Width - 1),
                Math.Clamp(i < 2 ? _shown.Top - 0.5f : _shown.Bottom + 0.5f, 1, view.Height - 1));
            _mesh.Positions[i] = new(view.Origin + corner * view.Texel, -Sunk * view.Texel);
            _mesh.TexCoords![i] = corner / new Vector2(level.Width, level.Height);
        }

        _mesh.Moved();
        _surface.ColorMap.Texture.Touch();
        return (_mesh, _surface);
    }

    [MethodImpl(Kernel)]
    public void Run<TWidth>()
        where TWidth : unmanaged
    {
        // Three planes, with clear rows around each for the widest blur to read.
        (int width, int count) = (_view.Width, _thrown.Count);
        int apron = width << TopLevel, all = 3 * (count + apron) + apron;
        new Span<float>(_planes.Reserve(Math.Max(all, 4 * ShadowMap.UsualSide * ShadowMap.UsualSide)), all).Clear();
        float* thrown = _planes.Start + apron, dropped = thrown + count + apron, spare = dropped + count + apron;
        Blur<TWidth>(_thrown, thrown, spare, Math.Min(_view.Spread * 20, 1), _view.Spread / 2, HeightCanvas.Nothing);
        Blur<TWidth>(_dropped, dropped, spare, 0.16f * _view.Contact, ContactSpread, _view.Contact);

        float strength = Thrown * Math.Min((_view.Elevation - ShadowView.LowestLight) / ShadowView.LowestLight, 1);
        _shown = (width, _view.Height, 0, 0);
        TextureLevel level = _surface.ColorMap!.Texture.Levels[0];
        fixed (uint* texels = level.Texels)
        {
            for (int y = 0; y < _view.Height; y++)
            {
                for (int x = 0; x < width; x += Wide<float, TWidth>.Count)
                {
                    Wide<float, TWidth> darkness = 1
                        - (1 - Wide<float, TWidth>.Load(thrown + y * width + x).Min(1) * strength)
                        * (1 - Wide<float, TWidth>.Load(dropped + y * width + x).Min(1));
                    darkness = (darkness - Faintest).Max(0);
                    (darkness.MulAdd(255, 0.5f).Truncate() << 24).Store((int*)texels + y * level.Stride + x);
                    if ((darkness > 0.5f / 255).MaskBits() is not 0 and var shown)
                    {
                        _shown = (Math.Min(_shown.Left, x + BitOperations.TrailingZeroCount(shown)),
                            Math.Min(_shown.Top, y), Math.Max(_shown.Right, x + BitOperations.Log2(shown) + 1), y + 1);
                    }
                }
            }
        }
    }

    /// <summary>
    /// Shares each texel between the two levels of blur around its own. The sum takes the levels in from the widest
    /// on, and is blurred after each, with taps half as far apart as the last. Casters fade out towards a ceiling.
    /// </summary>
    [MethodImpl(Kernel)]
    private static void Blur<TWidth>(
        HeightCanvas canvas, float* sum, float* spare, float least, float spread, float ceiling)
        where TWidth : unmanaged
    {
        (int count, int step) = (canvas.Count, Wide<float, TWidth>.Count);
        float* levels = canvas.Lowest;
        Wide<float, TWidth> widest = default;
        for (int i = 0; i < count; i += step)
        {
            Wide<float, TWidth> above = Wide<float, TWidth>.Load(canvas.Highest + i) > -1;
            Wide<float, TWidth> height = Wide<float, TWidth>.Load(levels + i).Max(0).Min(ceiling) & above;
            Wide<float, TWidth> deviation = height.MulAdd(spread, least), fade = 1 - height * (1 / ceiling);
            Wide<float, TWidth> own = Wide<float, TWidth>.Load(canvas.Opacity + i) * fade * fade & above;
            Wide<float, TWidth> level = (deviation.Min(1) + deviation.Max(1).Log2()).Min(TopLevel) & (own > 0);
            widest = widest.Max(level);

            // The level's 256ths are the whole part of one float, and the cover is its fraction.
            own.MulAdd(0.998f, (level * 256).Floor()).Store(levels + i);
        }

        for (int level = (int)MathF.Ceiling(widest.Largest()); level >= 0; level--)
        {
            for (int i = 0; i < count; i += step)
            {
                Wide<float, TWidth> both = Wide<float, TWidth>.Load(levels + i), whole = both.Floor();
                TextureSampler.ShareOf(level, whole * (1 / 256f))
                    .MulAdd(both - whole, Wide<float, TWidth>.Load(sum + i))
                    .Store(sum + i);
            }

            if (level == 0)
                break;
            Smooth<TWidth>(sum, spare, count, 1 << (level - 1));
            Smooth<TWidth>(spare, sum, count, canvas.Width << (level - 1));
        }
    }

    [MethodImpl(Kernel)]
    private static void Smooth<TWidth>(float* source, float* target, int count, int stride)
        where TWidth : unmanaged
    {
        for (float* end = source + count; source < end;)
        {
            Wide<float, TWidth> near =
                Wide<float, TWidth>.Load(source - stride) + Wide<float, TWidth>.Load(source + stride);
            Wide<float, TWidth> far =
                Wide<float, TWidth>.Load(source - 2 * stride) + Wide<float, TWidth>.Load(source + 2 * stride);
            Wide<float, TWidth>.Load(source).MulAdd(6 / 16f, near.MulAdd(4 / 16f, far * (1 / 16f))).Store(target);
            source += Wide<float, TWidth>.Count;
            target += Wide<float, TWidth>.Count;
        }
    }
}
