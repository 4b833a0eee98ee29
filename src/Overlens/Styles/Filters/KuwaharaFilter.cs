using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// Kuwahara's filter, which leaves dabs like a flat brush: the means of the four 3×3 squares that have the pixel as a
/// corner, each weighted by 1 / (1 + variance)², so that the smoothest counts most and no tie flickers.
/// </summary>
internal readonly unsafe struct KuwaharaFilter : IFilter
{
    public string Name => "kuwahara";

    public int Radius => 2;

    public bool Spreads => true;

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
        {
            Vector3Wide<TWidth> result = default;
            Wide<float, TWidth> total = default;
            for (int square = 0; square < 4; square++)
            {
                Vector3Wide<TWidth> sum = default;
                Wide<float, TWidth> squares = default;
                for (int y = (square & 2) - 2; y <= (square & 2); y++)
                {
                    for (ushort* pixel = rows[y] + x - 2 * (square & 1), last = pixel + 2; pixel <= last; pixel++)
                    {
                        Vector3Wide<TWidth> color = rows.Color<TWidth>(pixel);
                        sum += color;
                        squares += color.Dot(color);
                    }
                }

                Wide<float, TWidth> rough = (squares * 9 - sum.Dot(sum)).MulAdd(1 / 81f, 1);
                Wide<float, TWidth> weight = 1 / (rough * rough);
                result = sum.MulAdd(weight, result);
                total += weight;
            }

            rows.Put(x, result * (1 / (9 * total)));
        }
    }
}
