using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>Rows in the form that filters work on; see <see cref="Rows"/>.</summary>
internal sealed unsafe class PlanarPicture(int width, int height)
{
    private readonly PinnedBuffer<ushort> _values = new(checked(4 * Rows.PitchFor(width) * height));

    public int Width => width;

    public int Height => height;

    public int Pitch { get; } = Rows.PitchFor(width);

    /// <summary>The first red value of a row, or of the nearest that there is.</summary>
    [MethodImpl(Inline)]
    public ushort* Row(int y) => _values.Start + (nint)Math.Clamp(y, 0, height - 1) * 4 * Pitch + Rows.MaxRadius;

    /// <summary>Repeats the end pixels of some channels of a row, by at least <paramref name="radius"/>.</summary>
    [MethodImpl(Kernel)]
    public void Pad(ushort* row, int channels, int radius)
    {
        for (ushort* values = row; values < row + channels * Pitch; values += Pitch)
        {
            Wide<ushort, Width128> first = values[0], last = values[width - 1];
            for (int x = 0; x < radius; x += 8)
            {
                first.Store(values - x - 8);
                last.Store(values + width + x);
            }
        }
    }
}
