using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// Gooch's ramp, with a pixel's mean of red, green and blue in place of the light and its colour as the surface's.
/// </summary>
internal sealed unsafe class GoochFilter : Filter
{
    private readonly GoochPaint _paint;

    public GoochFilter(FilterOptions options)
    {
        _paint = Ramp(options);
        Parameters = [.. _paint.Describe(new System.Numerics.Vector4[Paint.MaxParameters])];
    }

    public override string Name => "gooch";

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

    public override void Apply<TWidth>(in Rows rows) => Run<TWidth>(rows);

    public override void Apply128(in Rows rows) => Run<Width128>(rows);

    [MethodImpl(Kernel)]
    private void Run<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
        {
            Vector3Wide<TWidth> own = rows.Color<TWidth>(rows[0] + x) * (1 / 255f);
            rows.Put(x, _paint.At((own.X + own.Y + own.Z) * (1 / 3f), own) * 255);
        }
    }
}
