using System.Numerics;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering.Shadows;

/// <summary>
/// What surfaces look up to learn whether they are in the shade. Red and green hold the low and high byte of the
/// highest underside, from <see cref="Bottom"/> over <see cref="Range"/>; blue the highest within
/// <see cref="MostRadius"/> texels; alpha the opacity.
/// </summary>
internal sealed unsafe class ShadowMap : IKernel
{
    /// <summary>Texels. A wider penumbra would need more taps.</summary>
    public const int MostRadius = 6;

    /// <summary>Memory is kept for so many texels a side, so that a soft shadow never asks for more.</summary>
    public const int UsualSide = 256;

    private readonly PinnedBuffer<float> _planes = new();
    private HeightCanvas _canvas = null!;

    public TextureMap Map { get; private set; } = null!;

    /// <summary>Its rows are the texel's column, row and height, and their divisor, as planes of the camera.</summary>
    public Matrix4x4 Planes { get; private set; }

    /// <summary>A normal's dot products with these, over that with the light, are the slopes of its surface.</summary>
    public Vector3 AlongColumns { get; private set; }

    public Vector3 AlongRows { get; private set; }

    /// <summary>The last column and row from which a look-up may start. Those on the rim are clear.</summary>
    public Vector2 Last { get; private set; }

    public float Bottom { get; private set; }

    public float Range { get; private set; }

    /// <inheritdoc cref="ShadowView.Spread"/>
    public float Spread { get; private set; }

    /// <summary>The height up to which a caster keeps the ambient light off too.</summary>
    public float Contact { get; private set; }

    /// <summary>Keeps a texture if it is large enough.</summary>
    public static TextureMap Reserve(TextureMap? map, int width, int height)
    {
        (int oldWidth, int oldHeight) = map?.Texture.Levels[0] is { } old ? (old.Width, old.Height) : (0, 0);
        return oldWidth >= width && oldHeight >= height ? map! : new(
            new(Grown(width, oldWidth), Grown(height, oldHeight), reduced: false), Wrap.Clamp, Wrap.Clamp);

        static int Grown(int side, int old) => Math.Max(old, side <= UsualSide ? UsualSide : (side + 255) & -256);
    }

    public void Fill(in ShadowView view, HeightCanvas canvas, float top)
    {
        (_canvas, Map, Last) = (canvas, Reserve(Map, view.Width, view.Height), new(view.Width - 2, view.Height - 2));
        (Bottom, Range, Spread, Contact) = (view.Bottom - 2, top - view.Bottom + 4, view.Spread, 2 * view.Contact);
        Matrix4x4 axes = Matrix4x4.Transpose(view.PlaneFromCamera);
        (AlongColumns, AlongRows) = (axes.X.AsVector3() * -view.Elevation, axes.Y.AsVector3() * -view.Elevation);
        Planes = Matrix4x4.Transpose(view.ThrownFromCamera);
        Dispatch.Run(this);
        Map.Texture.Touch();
    }

    [MethodImpl(Kernel)]
    public void Run<TWidth>()
        where TWidth : unmanaged
    {
        (int width, int count, int step) = (_canvas.Width, _canvas.Count, Wide<float, TWidth>.Count);
        int apron = 4 * width, all = 2 * (count + apron) + apron;
        new Span<float>(_planes.Reserve(Math.Max(all, 3 * UsualSide * UsualSide)), all).Clear();
        float* near = _planes.Start + apron, spare = near + count + apron, shares = _canvas.Highest;
        for (int i = 0; i < count; i += step)
        {
            Wide<float, TWidth> share = ((Wide<float, TWidth>.Load(shares + i) - Bottom) * (1 / Range)).Clamp(0, 1);
            share.Store(shares + i);
            share.Store(near + i);
        }

        for (int pass = 0; pass < 6; pass++)
        {
            int stride = (pass < 3 ? 1 : width) << pass % 3;
            float* from = pass % 2 == 0 ? near : spare, to = pass % 2 == 0 ? spare : near;
            for (int i = 0; i < count; i += step)
            {
                Wide<float, TWidth>.Load(from + i - stride).Max(Wide<float, TWidth>.Load(from + i + stride))
                    .Max(Wide<float, TWidth>.Load(from + i)).Store(to + i);
            }
        }

        TextureLevel level = Map.Texture.Levels[0];
        fixed (uint* texels = level.Texels)
        {
            for (int y = 0; y < _canvas.Height; y++)
            {
                int* row = (int*)texels + y * level.Stride;
                for (int x = 0, i = y * width; x < width; x += step, i += step)
                {
                    (Wide<float, TWidth>.Load(shares + i).MulAdd(65535, 0.5f).Truncate()
                        | (Wide<float, TWidth>.Load(near + i).MulAdd(255, 0.99f).Truncate() << 16)
                        | (Wide<float, TWidth>.Load(_canvas.Opacity + i).MulAdd(255, 0.5f).Truncate() << 24))
                        .Store(row + x);
                }

                (row[0], row[1], row[width - 2], row[width - 1]) = (0, 0, 0, 0);
                if (y < 2 || y >= _canvas.Height - 2)
                    new Span<int>(row, width).Clear();
            }
        }
    }
}
