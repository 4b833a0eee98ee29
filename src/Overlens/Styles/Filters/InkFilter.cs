using System.Numerics;
using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// Ink lines by the extended difference of Gaussians (Winnemöller, Kyprianidis and Olsen, 2012): ink lies where a
/// narrow blur of the brightness is darker than a wider one by a threshold, or is very dark itself. The threshold is
/// soft, so lines taper and have smooth sides.
/// </summary>
internal readonly unsafe struct InkFilter : IFilter
{
    private const int Taps = 4;

    /// <summary>The wider blur against the narrow one, as in the eye's own edge cells.</summary>
    private const float Widening = 1.6f;

    /// <summary>Levels over which darkness turns to solid ink.</summary>
    private const float FillSoftness = 8;

    /// <summary>
    /// A change of colour adds to a change of brightness up to this many times that, so the line stays on the darker
    /// side.
    /// </summary>
    private const float MostFromColor = 5;

    private readonly Pen _pen;
    private readonly float[] _narrow, _wide;
    private readonly float _threshold, _fill;
    private readonly int _spacing;

    public InkFilter(FilterOptions options)
    {
        _pen = new(options);
        float blur = options.Pixels("width", 2, 1, 16) / 2;
        _threshold = 255 * options.Number("threshold", 0.012f, 0.001f, 1);
        _fill = 255 * options.Number("fill", 0, 0, 1);
        _spacing = (int)MathF.Ceiling(2 * Widening * blur / Taps - 0.2f);
        (_narrow, _wide) = (Bell(blur / _spacing), Bell(Widening * blur / _spacing));
        Parameters = [_pen.InkAndGround, new(_threshold, _fill, FillSoftness, _spacing),
            .. _narrow.Zip(_wide, (n, w) => new Vector4(n, w, 0, 0))];
    }

    public Vector4[] Parameters { get; }

    public string Name => "ink";

    public bool DrawsLines => true;

    public SidePicture? Side => _pen.Side;

    public int Radius => Taps * _spacing;

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        // Three spare runs hold the narrow blur down the columns, and three the wide one.
        float* narrow = rows.Scratch(1), wide = rows.Scratch(4);
        (int step, int pitch) = (Wide<float, TWidth>.Count, rows.Pitch);
        for (int x = -Radius & -step; x < rows.Width + Radius; x += step)
        {
            Vector3Wide<TWidth> near = default, far = default;
            for (int tap = -Taps; tap <= Taps; tap++)
            {
                Vector3Wide<TWidth> color = rows.Color<TWidth>(rows[tap * _spacing] + x);
                near = color.MulAdd(_narrow[tap + Taps], near);
                far = color.MulAdd(_wide[tap + Taps], far);
            }

            near.Store(narrow + x, pitch);
            far.Store(wide + x, pitch);
        }

        FindLines<TWidth>(rows, narrow, wide);
        _pen.Draw<TWidth>(rows);
    }

    [MethodImpl(Kernel)]
    private void FindLines<TWidth>(in Rows rows, float* narrow, float* wide)
        where TWidth : unmanaged
    {
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
        {
            Vector3Wide<TWidth> near = default, far = default;
            for (int tap = -Taps; tap <= Taps; tap++)
            {
                near = Vector3Wide<TWidth>.Load(narrow + x + tap * _spacing, rows.Pitch)
                    .MulAdd(_narrow[tap + Taps], near);
                far = Vector3Wide<TWidth>.Load(wide + x + tap * _spacing, rows.Pitch).MulAdd(_wide[tap + Taps], far);
            }

            Wide<float, TWidth> darker = (far - near).Dot(Rows.Luma);
            Vector3Wide<TWidth> tint = far - near - new Vector3Wide<TWidth>(darker, darker, darker);
            Wide<float, TWidth> response = darker + tint.Dot(tint).Sqrt().Min(darker * MostFromColor);
            response.MulAdd(1 / _threshold, -0.5f).Max((_fill - near.Dot(Rows.Luma)) * (1 / FillSoftness)).Ease()
                .Store(rows.Scratch(0) + x);
        }
    }

    private static float[] Bell(float sigma)
    {
        float[] weights =
            [.. Enumerable.Range(-Taps, 2 * Taps + 1).Select(i => MathF.Exp(-i * i / (2 * sigma * sigma)))];
        return [.. weights.Select(weight => weight / weights.Sum())];
    }
}
