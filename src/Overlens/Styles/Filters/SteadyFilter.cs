using System.Numerics;
using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// Keeps each pixel as it was in the last frame unless it has changed by more than noise would, so that what is drawn
/// from it doesn't boil. Change is judged on the 3×3 mean, which has a third of the noise, and less on the pixel alone.
/// </summary>
internal readonly unsafe struct SteadyFilter : IFilter
{
    /// <summary>A pixel's own change counts by this share, so that a fine line that moves leaves no trace.</summary>
    private const float OwnShare = 0.3f;

    private readonly float _threshold;

    public SteadyFilter(FilterOptions options) =>
        Parameters = [new(_threshold = options.Number("threshold", 6, 1, 64), OwnShare, 0, 0)];

    public Vector4[] Parameters { get; }

    public string Name => "steady";

    public int Radius => 1;

    public SidePicture Side => new SidePicture.History();

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        ushort* held = rows.Side.Row(rows.Y);
        for (int channel = 0; channel < 3; channel++)
            SumColumns<TWidth>(rows, channel);
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
        {
            Vector3Wide<TWidth> before = rows.Color<TWidth>(held + x);
            Vector3Wide<TWidth> change = rows.Color<TWidth>(rows[0] + x) - before;
            Wide<float, TWidth> around = default;
            for (int channel = 0; channel < 3; channel++)
            {
                var sums = (byte*)((ushort*)rows.Scratch(channel) + x);
                Wide<int, TWidth> sum = new Wide<int, TWidth>(Moves<TWidth>.LoadWords(sums - 2))
                    + new Wide<int, TWidth>(Moves<TWidth>.LoadWords(sums))
                    + new Wide<int, TWidth>(Moves<TWidth>.LoadWords(sums + 2));
                around = around.Max(((sum << 16) >> 16).ToFloats().Abs());
            }

            Wide<float, TWidth> most =
                (around * (1 / 9f)).Max(change.X.Abs().Max(change.Y.Abs()).Max(change.Z.Abs()) * OwnShare);
            rows.Put(x, change.MulAdd(most.MulAdd(2 / _threshold, -2).Clamp(0, 1), before));
        }
    }

    /// <summary>The change in three rows together, as signed 16-bit values.</summary>
    [MethodImpl(Kernel)]
    private static void SumColumns<TWidth>(in Rows rows, int channel)
        where TWidth : unmanaged
    {
        int step = Wide<ushort, TWidth>.Count, at = channel * rows.Pitch;
        ushort* above = rows.Side.Row(rows.Y - 1) + at, own = rows.Side.Row(rows.Y) + at;
        ushort* below = rows.Side.Row(rows.Y + 1) + at;
        for (int x = -step; x <= rows.Width; x += step)
        {
            (Wide<ushort, TWidth>.Load(rows[-1] + at + x) + Wide<ushort, TWidth>.Load(rows[0] + at + x)
                + Wide<ushort, TWidth>.Load(rows[1] + at + x)
                - Wide<ushort, TWidth>.Load(above + x) - Wide<ushort, TWidth>.Load(own + x)
                - Wide<ushort, TWidth>.Load(below + x))
                .Store((ushort*)rows.Scratch(channel) + x);
        }
    }
}
