using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>The 3×3 average of each channel, rounded.</summary>
internal readonly unsafe struct MeanFilter : IFilter
{
    public string Name => "mean";

    public int Radius => 1;

    public bool Spreads => true;

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        var columns = (ushort*)rows.Scratch(0);
        (int width, int step) = (rows.Width, Wide<ushort, TWidth>.Count);
        for (int channel = 0; channel < 3 * rows.Pitch; channel += rows.Pitch)
        {
            ushort* above = rows[-1] + channel, own = rows[0] + channel, below = rows[1] + channel;
            ushort* output = rows.Output + channel;
            for (nint x = -step; x <= width; x += step)
                (Wide<ushort, TWidth>.Load(above + x) + Wide<ushort, TWidth>.Load(own + x)
                    + Wide<ushort, TWidth>.Load(below + x)).Store(columns + x);
            for (nint x = 0; x < width; x += step)
            {
                // A ninth within sixteen bits: 28 / 256 falls a little short, and 57 / 512 is exact on what remains.
                Wide<ushort, TWidth> sum = Wide<ushort, TWidth>.Load(columns + x - 1)
                    + Wide<ushort, TWidth>.Load(columns + x)
                    + Wide<ushort, TWidth>.Load(columns + x + 1) + 4;
                Wide<ushort, TWidth> most = (sum * 28) >> 8;
                (most + (((sum - most * 9) * 57) >> 9)).Store(output + x);
            }
        }
    }
}
