using System.Numerics;
using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// Gooch's ramp, with a pixel's mean of red, green and blue in place of the light and its colour as the surface's.
/// </summary>
internal readonly unsafe struct GoochFilter : IFilter
{
    private readonly GoochPaint _paint;

    public GoochFilter(FilterOptions options)
    {
        _paint = Ramp(options);
        Parameters = [.. _paint.Describe(new Vector4[Paint.MaxParameters])];
    }

    public Vector4[] Parameters { get; }

    public string Name => "gooch";

    /// <summary>A ramp from the options <c>cool</c>, <c>warm</c> and <c>own</c>.</summary>
    public static GoochPaint Ramp(FilterOptions options)
    {
        var plain = new GoochPaint();
        return new()
        {
            Cool = options.Color("cool", plain.Cool),
            Warm = options.Color("warm", plain.Warm),
            Own = options.Number("own", plain.Own, 0, 2),
        };
    }

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
        {
            Vector3Wide<TWidth> own = rows.Color<TWidth>(rows[0] + x) * (1 / 255f);
            rows.Put(x, _paint.At((own.X + own.Y + own.Z) * (1 / 3f), own) * 255);
        }
    }
}
