using System.Numerics;
using Overlens.Imaging;
using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>The toon ramp, with a pixel's mean of red, green and blue in place of the light.</summary>
internal readonly unsafe struct ToonFilter : IFilter
{
    private static readonly Color[] UsualColors =
        [new(0.8f, 0.8f, 0.8f), Color.FromRgb(0xf2a541), Color.FromRgb(0x8c4a2f), default];

    private readonly ToonPaint _paint;

    public ToonFilter(FilterOptions options)
    {
        _paint = Ramp(options, UsualColors);
        Parameters = [.. _paint.Describe(new Vector4[Paint.MaxParameters])];
    }

    public Vector4[] Parameters { get; }

    public string Name => "toon";

    /// <summary>
    /// A ramp from the options <c>bands</c> (thresholds), and <c>colors</c> and <c>own</c>, which have one more value
    /// for below the last band. Without either of those it has <paramref name="usual"/> colours, or the default ramp's.
    /// </summary>
    public static ToonPaint Ramp(FilterOptions options, Color[]? usual)
    {
        var plain = new ToonPaint();
        ToonBand[] all = [.. plain.Bands, plain.Shade];
        float[] thresholds = options.Numbers("bands", 0, 1) ?? [.. plain.Bands.Select(band => band.Above)];
        (Color[]? colors, float[]? own) = (options.Colors("colors"), options.Numbers("own", 0, 2));
        if (colors is null && own is null)
            (colors, own) = usual is not null
                ? (usual, null)
                : (all.Select(band => band.Color).ToArray(), all.Select(band => band.Own).ToArray());

        // Two colours are the first and the second of the default ramp.
        if (colors is [var first, var second] && thresholds.Length == plain.Bands.Count)
            colors = [all[0].Color, first, second, default];
        if ((colors?.Length ?? own!.Length) != thresholds.Length + 1
            || (own?.Length ?? colors!.Length) != thresholds.Length + 1)
            throw new InputException(
                $"A toon ramp of {thresholds.Length} bands needs {thresholds.Length + 1} colours: one more "
                + "for below the last.");
        ToonBand[] bands =
            [.. thresholds.Append(0).Select((above, i) => new ToonBand(above, colors?[i] ?? default, own?[i] ?? 0))];
        return new() { Bands = bands[..^1], Shade = bands[^1] };
    }

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
        {
            Vector3Wide<TWidth> own = rows.Color<TWidth>(rows[0] + x) * (1 / 255f);
            rows.Put(x, _paint.At(own.Dot(new Vector3(1 / 3f)), own) * 255);
        }
    }
}
