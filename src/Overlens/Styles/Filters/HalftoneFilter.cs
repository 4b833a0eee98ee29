using System.Numerics;
using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// A printer's screens: dots of cyan, magenta and yellow at their customary angles, or of black alone.
/// </summary>
internal readonly unsafe struct HalftoneFilter : IFilter
{
    private readonly float _spacing;
    private readonly bool _black;

    public HalftoneFilter(FilterOptions options)
    {
        float spacing = _spacing = options.Pixels("spacing", 6, 3, 100);
        _black = options.Choice("inks", "cmy", "black") == 1;
        float[] degrees = _black ? [45, 45, 45] : [15, 75, 45];
        Parameters = [new(_spacing, _black ? 1 : 0, 0, 0),
            .. degrees.Select(a => new Vector4(float.CosPi(a / 180), float.SinPi(a / 180), 0, 0) / spacing)];
    }

    public Vector4[] Parameters { get; }

    public string Name => "halftone";

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        for (int channel = 0; channel < 3; channel++)
        {
            Vector4 turn = Parameters[1 + channel];
            for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
            {
                Wide<float, TWidth> column = Wide<float, TWidth>.Indices + x;
                Wide<float, TWidth> light = _black
                    ? rows.Color<TWidth>(rows[0] + x).Dot(Rows.Luma)
                    : Rows.Load<TWidth>(rows[0] + channel * rows.Pitch + x);

                // 0 at a dot's middle and 1 between four dots. It rises by about 2 / spacing a pixel, which sets the
                // soft rim.
                Wide<float, TWidth> spot = (column.MulAdd(turn.X, rows.Y * turn.Y).Zigzag().Ease()
                    + column.MulAdd(-turn.Y, rows.Y * turn.X).Zigzag().Ease()) * 0.5f;
                Wide<float, TWidth> amount = 1 - light * (1 / 255f);
                Wide<float, TWidth> ink = (amount - spot).MulAdd(_spacing / 2, amount).Clamp(0, 1);
                Rows.Store(rows.Output + channel * rows.Pitch + x, (1 - ink) * 255);
            }
        }
    }
}
