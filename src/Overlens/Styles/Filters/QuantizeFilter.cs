using System.Numerics;
using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// Few colours: the brightness falls to the nearest of some levels, and the two colour differences, made stronger, to
/// steps of their own. Steps have soft sides, so their borders neither jag nor flicker.
/// </summary>
internal readonly unsafe struct QuantizeFilter : IFilter
{
    private readonly float _lumaStep, _chromaStep, _sharpness, _saturation, _lift;

    public QuantizeFilter(FilterOptions options)
    {
        _lumaStep = 255 / (MathF.Round(options.Number("levels", 8, 2, 64)) - 1);
        _chromaStep = 255 / MathF.Round(options.Number("tints", 16, 1, 255));
        _sharpness = 1 / options.Number("softness", 0.2f, 0.02f, 1);
        _saturation = options.Number("saturation", 1, 0, 4);
        _lift = options.Number("lift", 0, -1, 1);
        Parameters = [new(_lumaStep, _chromaStep, _sharpness, _saturation), new(_lift, 0, 0, 0)];
    }

    public Vector4[] Parameters { get; }

    public string Name => "quantize";

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
        {
            Vector3Wide<TWidth> color = rows.Color<TWidth>(rows[0] + x);
            Wide<float, TWidth> luma = color.Dot(Rows.Luma);
            Wide<float, TWidth> red = Step((color.X - luma) * _saturation, _chromaStep);
            Wide<float, TWidth> blue = Step((color.Z - luma) * _saturation, _chromaStep);
            luma = Step((luma * (255 - luma)).MulAdd(_lift / 255, luma), _lumaStep);
            rows.Put(
                x, new Vector3Wide<TWidth>(
                    luma + red, luma - (red * Rows.Luma.X + blue * Rows.Luma.Z) * (1 / Rows.Luma.Y), luma + blue));
        }
    }

    [MethodImpl(Inline)]
    private Wide<float, TWidth> Step<TWidth>(Wide<float, TWidth> value, float step)
        where TWidth : unmanaged
    {
        Wide<float, TWidth> place = value * (1 / step), below = place.Floor();
        return (below + (place - below - 0.5f).MulAdd(_sharpness, 0.5f).Ease()) * step;
    }
}
