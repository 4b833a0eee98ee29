using System.Numerics;
using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// Lines where |Sobel x| + |Sobel y| of each channel from 0 to 1, weighted 0.3, 0.59 and 0.11, reaches a threshold.
/// Or the same with the magnitude of the Laplacian of the four neighbours.
/// </summary>
internal readonly unsafe struct EdgesFilter : IFilter
{
    private readonly Pen _pen;
    private readonly bool _laplace;

    /// <summary>
    /// In hundredths of a level, where strengths are whole numbers, and half a step low so that rounding can't matter.
    /// </summary>
    private readonly float _threshold;

    public EdgesFilter(FilterOptions options)
    {
        _pen = new(options);
        _laplace = options.Choice("operator", "sobel", "laplace") == 1;
        _threshold = MathF.Ceiling(options.Number("threshold", 0.3f, 0, 8) * 25500 - 0.01f) - 0.5f;
        Parameters = [_pen.InkAndGround, new(_threshold, _laplace ? 1 : 0, 0, 0)];
    }

    public Vector4[] Parameters { get; }

    public string Name => "edges";

    public bool DrawsLines => true;

    public SidePicture? Side => _pen.Side;

    public int Radius => 1;

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        ReadOnlySpan<float> weights = [30, 59, 11];
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
        {
            Wide<float, TWidth> strength = default;
            for (int channel = 0; channel < 3; channel++)
            {
                int at = channel * rows.Pitch + x;
                ushort* above = rows[-1] + at, own = rows[0] + at, below = rows[1] + at;
                Wide<float, TWidth> north = Rows.Load<TWidth>(above), south = Rows.Load<TWidth>(below);
                Wide<float, TWidth> west = Rows.Load<TWidth>(own - 1), east = Rows.Load<TWidth>(own + 1);
                Wide<float, TWidth> falling = Rows.Load<TWidth>(below + 1) - Rows.Load<TWidth>(above - 1);
                Wide<float, TWidth> rising = Rows.Load<TWidth>(above + 1) - Rows.Load<TWidth>(below - 1);
                Wide<float, TWidth> change = _laplace
                    ? Rows.Load<TWidth>(own).MulAdd(-4, north + south + west + east).Abs()
                    : (east - west).MulAdd(2, falling + rising).Abs()
                        + (south - north).MulAdd(2, falling - rising).Abs();
                strength = change.MulAdd(weights[channel], strength);
            }

            ((strength > _threshold) & 1f).Store(rows.Scratch(0) + x);
        }

        _pen.Draw<TWidth>(rows);
    }
}
