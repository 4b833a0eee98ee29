using System.Numerics;
using Overlens.Imaging;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Rendering;

/// <summary>A small square of darkness from 0 to 1, on which triangles are filled and then blurred.</summary>
internal sealed unsafe class ShadowCanvas
{
    public const int Side = 80;

    /// <summary>Clear rows above and below, for the blur to read.</summary>
    private const int Apron = 2 * Side;

    private const int BlurPasses = 2;

    /// <summary>Less darkness than this is 0 in a texture.</summary>
    private const float Faintest = 1 / 255f;

    private readonly PinnedBuffer<float> _cells = new(Side * Side + 2 * Apron), _spare = new(Side * Side + 2 * Apron);

    public ShadowCanvas() => new Span<float>(_spare.Start, _spare.Capacity).Clear();

    public void Clear() => new Span<float>(_cells.Start, _cells.Capacity).Clear();

    /// <summary>Darkens the cells under a triangle whose vertices are x, y and darkness.</summary>
    /// <param name="a">A vertex.</param>
    /// <param name="b">The next.</param>
    /// <param name="c">The last.</param>
    /// <param name="skipped">Triangles whose area has this sign are left out; 0 for none.</param>
    [MethodImpl(Kernel)]
    public void Fill(Vector3 a, Vector3 b, Vector3 c, float skipped)
    {
        float area = (b.X - a.X) * (c.Y - a.Y) - (b.Y - a.Y) * (c.X - a.X);
        Vector3 low = Vector3.MinNative(Vector3.MinNative(a, b), c);
        Vector3 high = Vector3.MaxNative(Vector3.MaxNative(a, b), c);
        if (area * skipped > 0
            || !(high.Z > 0 && Math.Abs(area) > 1e-6f && low.X >= 0 && low.Y >= 0 && high.X < Side - 4
                && high.Y < Side))
            return;

        // The weights of b and c are linear in x and y.
        (float bx, float by, float cx, float cy) =
            ((c.Y - a.Y) / area, (a.X - c.X) / area, (a.Y - b.Y) / area, (b.X - a.X) / area);
        for (int y = (int)(low.Y + 0.5f); y + 0.5f <= high.Y; y++)
        {
            for (int x = (int)(low.X + 0.5f); x + 0.5f <= high.X; x += 4)
            {
                Wide<float, Width128> across = Wide<float, Width128>.Indices + (x + 0.5f - a.X);
                Wide<float, Width128> ofB = across.MulAdd(bx, (y + 0.5f - a.Y) * by);
                Wide<float, Width128> ofC = across.MulAdd(cx, (y + 0.5f - a.Y) * cy);
                Wide<float, Width128> darkness =
                    ofB.MulAdd(b.Z - a.Z, ofC.MulAdd(c.Z - a.Z, a.Z)) & (ofB.Min(ofC).Min(1 - ofB - ofC) >= -1e-4f);
                float* cells = _cells.Start + Apron + y * Side + x;
                darkness.Max(Wide<float, Width128>.Load(cells)).Store(cells);
            }
        }
    }

    /// <summary>
    /// Blurs the canvas. What is filled must keep clear of its rim by the blur's reach of four cells.
    /// </summary>
    public void Blur()
    {
        for (int pass = 0; pass < BlurPasses; pass++)
        {
            Dispatch.Run(new Mean(_cells.Start + Apron, _spare.Start + Apron, 1));
            Dispatch.Run(new Mean(_spare.Start + Apron, _cells.Start + Apron, Side));
        }
    }

    /// <summary>Weakens its own darkness to a share, and adds that of another canvas.</summary>
    /// <returns>The box around what then shows, with a clear rim; null if nothing does.</returns>
    [MethodImpl(Kernel)]
    public PixelBox? LayOver(ShadowCanvas other, float share)
    {
        (int left, int top, int right, int bottom) = (Side, Side, 0, 0);
        for (int y = 0; y < Side; y++)
        {
            float* own = _cells.Start + Apron + y * Side, under = other._cells.Start + Apron + y * Side;
            for (int x = 0; x < Side; x += 4)
            {
                Wide<float, Width128> light = 1 - Wide<float, Width128>.Load(own + x) * share;
                Wide<float, Width128> darkness = 1 - light * (1 - Wide<float, Width128>.Load(under + x));
                darkness.Store(own + x);
                if ((darkness >= Faintest).MaskBits() is not 0 and var shown)
                {
                    left = Math.Min(left, x + BitOperations.TrailingZeroCount(shown));
                    right = Math.Max(right, x + BitOperations.Log2(shown) + 1);
                    (top, bottom) = (Math.Min(top, y), y + 1);
                }
            }
        }

        return left < right
            ? new(Math.Max(left - 1, 0), Math.Max(top - 1, 0), Math.Min(right + 1, Side), Math.Min(bottom + 1, Side))
            : null;
    }

    /// <summary>Fills the opacity of a texture of the canvas's size with one box of it.</summary>
    [MethodImpl(Kernel)]
    public void Stretch(PixelBox box, TextureLevel texture)
    {
        (float stepX, float stepY) = ((float)box.Width / Side, (float)box.Height / Side);
        float* between = _spare.Start + Apron;
        for (int y = 0; y < Side; y++)
        {
            float row = float.MaxNative(box.Top + (y + 0.5f) * stepY - 0.5f, 0);
            float* above = _cells.Start + Apron + (int)row * Side;
            for (int x = 0; x < Side; x += 4)
            {
                var upper = Wide<float, Width128>.Load(above + x);
                ((Wide<float, Width128>.Load(above + Side + x) - upper).MulAdd(row - (int)row, upper) * 255)
                    .Store(between + x);
            }

            Span<uint> texels = texture.Row(y);
            for (int x = 0; x < texels.Length; x++)
            {
                float column = float.MaxNative(box.Left + (x + 0.5f) * stepX - 0.5f, 0);
                int before = float.ConvertToIntegerNative<int>(column);
                float opacity = between[before] + (between[before + 1] - between[before]) * (column - before);
                texels[x] = (uint)float.ConvertToIntegerNative<int>(opacity) << 24;
            }
        }
    }

    private readonly struct Mean(float* source, float* target, int step) : IKernel
    {
        [MethodImpl(Kernel)]
        public void Run<TWidth>()
            where TWidth : unmanaged
        {
            for (int i = 0; i < Side * Side; i += Wide<float, TWidth>.Count)
            {
                Wide<float, TWidth> sum = default;
                for (int k = -2; k <= 2; k++)
                    sum += Wide<float, TWidth>.Load(source + i + k * step);
                (sum * 0.2f).Store(target + i);
            }
        }
    }
}
