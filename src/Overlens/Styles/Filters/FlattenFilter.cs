using System.Numerics;
using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// Flattens on a reduced picture, where that is cheap and reaches far, and brings the result back with sharp edges:
/// each pixel mixes the four reduced ones around it, weighted by nearness and by 1 / (1 + (difference / range)²)².
/// </summary>
internal readonly unsafe struct FlattenFilter : IFilter
{
    /// <summary>Levels: reduced pixels that differ from the pixel by this much count a quarter.</summary>
    private const float Range = 24;

    private readonly SidePicture.Reduced _reduced;

    public FlattenFilter(FilterOptions options)
    {
        int factor = (int)MathF.Round(options.Pixels("size", 3, 1, 16));
        Filter bilateral = Filter.Of(new BilateralFilter(options));
        Filter pass = options.Choice("method", "bilateral", "kuwahara", "brush") switch
        {
            0 => bilateral,
            1 => Filter.Of(new KuwaharaFilter()),
            _ => Filter.Of(new BrushFilter()),
        };
        _reduced = new(factor, [.. Enumerable.Repeat(pass, (int)options.Number("passes", 3, 0, 20))]);
        Parameters = [new(factor, 1 / (Range * Range), 0, 0)];
    }

    public Vector4[] Parameters { get; }

    public string Name => "flatten";

    public SidePicture Side => _reduced;

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        int factor = _reduced.Factor;
        float place = (rows.Y + 0.5f) / factor - 0.5f, row = MathF.Floor(place);
        ushort* above = rows.Side.Row((int)row) - factor / 2, below = rows.Side.Row((int)row + 1) - factor / 2;
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
        {
            Wide<float, TWidth> column = (Wide<float, TWidth>.Indices + (x + 0.5f)) / factor - 0.5f;
            Wide<float, TWidth> across = column - column.Floor();
            Vector3Wide<TWidth> own = rows.Color<TWidth>(rows[0] + x), sum = default;
            Wide<float, TWidth> total = default;
            for (int corner = 0; corner < 4; corner++)
            {
                Vector3Wide<TWidth> difference =
                    rows.Color<TWidth>((corner < 2 ? above : below) + x + (corner & 1) * factor) - own;
                Wide<float, TWidth> unlike = difference.Dot(difference).MulAdd(1 / (Range * Range), 1);
                Wide<float, TWidth> weight = ((corner & 1) == 0 ? 1 - across : across)
                    * (corner < 2 ? 1 - place + row : place - row) / (unlike * unlike);
                sum = difference.MulAdd(weight, sum);
                total += weight;
            }

            rows.Put(x, sum.MulAdd(1 / total, own));
        }
    }
}
