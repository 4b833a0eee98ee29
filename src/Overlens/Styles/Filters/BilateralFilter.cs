using System.Numerics;
using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// The mean of 5×5 pixels, each weighted by how alike it is to the middle one: 1 / (1 + (difference / range)²)².
/// </summary>
internal readonly unsafe struct BilateralFilter : IFilter
{
    private readonly float _strictness;

    public BilateralFilter(FilterOptions options)
    {
        float range = 255 * options.Number("range", 0.08f, 0.01f, 1);
        Parameters = [new(_strictness = 1 / (range * range), 0, 0, 0)];
    }

    public Vector4[] Parameters { get; }

    public string Name => "bilateral";

    public int Radius => 2;

    public bool Spreads => true;

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
        {
            Vector3Wide<TWidth> center = rows.Color<TWidth>(rows[0] + x), sum = default;
            Wide<float, TWidth> total = default;
            for (int y = -2; y <= 2; y++)
            {
                for (ushort* pixel = rows[y] + x - 2, last = pixel + 4; pixel <= last; pixel++)
                {
                    Vector3Wide<TWidth> difference = rows.Color<TWidth>(pixel) - center;
                    Wide<float, TWidth> unlike = difference.Dot(difference).MulAdd(_strictness, 1);
                    Wide<float, TWidth> weight = 1 / (unlike * unlike);
                    sum = difference.MulAdd(weight, sum);
                    total += weight;
                }
            }

            rows.Put(x, sum.MulAdd(1 / total, center));
        }
    }
}
