using System.Numerics;
using Overlens.Simd;

namespace Overlens.Rendering;

/// <summary>A small square of darkness from 0 to 1, on which triangles are filled and then blurred.</summary>
internal sealed unsafe class ShadowCanvas
{
    public const int Side = 80;

    /// <summary>Clear rows above and below, for the blur to read.</summary>
    private const int Apron = 2 * Side;

    private const int BlurPasses = 2;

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
        Vector3 low = Vector3.MinNative(Vector3.MinNative(a, b), c), high = Vector3.MaxNative(Vector3.MaxNative(a, b), c);
        if (area * skipped > 0 || !(high.Z > 0 && Math.Abs(area) > 1e-6f && low.X >= 0 && low.Y >= 0 && high.X < Side - 4 && high.Y < Side))
            return;

        // The weights of b and c are linear in x and y.
        (float bx, float by, float cx, float cy) = ((c.Y - a.Y) / area, (a.X - c.X) / area, (a.Y - b.Y) / area, (b.X - a.X) / area);
        for (int y = (int)(low.Y + 0.5f); y + 0.5f <= high.Y; y++)
        {
            for (int x = (int)(low.X + 0.5f); x + 0.5f <= high.X; x += 4)
            {
                Wide<float, Width128> across = Wide<float, Width128>.Indices + (x + 0.5f - a.X);
                Wide<float, Width128> ofB = across.MulAdd(bx, (y + 0.5f - a.Y) * by), ofC = across.MulAdd(cx, (y + 0.5f - a.Y) * cy);
                Wide<float, Width128> darkness = ofB.MulAdd(b.Z - a.Z, ofC.MulAdd(c.Z - a.Z, a.Z)) & (ofB.Min(ofC).Min(1 - ofB - ofC) >= -1e-4f);
                float* cells = _cells.Start + Apron + y * Side + x;
                darkness.Max(Wide<float, Width128>.Load(cells)).Store(cells);
            }
        }
    }

    /// <summary>Blurs the canvas. What is filled must keep clear of its rim by the blur's reach of four cells.</summary>
    public ReadOnlySpan<float> Blurred()
    {
        for (int pass = 0; pass < BlurPasses; pass++)
        {
            Dispatch.Run(new Mean(_cells.Start + Apron, _spare.Start + Apron, 1));
            Dispatch.Run(new Mean(_spare.Start + Apron, _cells.Start + Apron, Side));
        }

        return new(_cells.Start + Apron, Side * Side);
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
