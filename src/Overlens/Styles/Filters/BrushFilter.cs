using Overlens.Simd;

namespace Overlens.Styles.Filters;

/// <summary>
/// Strokes along the picture's own lines: the means along eight lines of five pixels through the pixel, each weighted
/// by 1 / (1 + variance)². A thin line or a small spot is the smoothest way through itself, so it stays.
/// </summary>
internal readonly unsafe struct BrushFilter : IFilter
{
    /// <summary>
    /// The pixel's own weight: it stays where every line differs from it by more than about 50 levels.
    /// </summary>
    private const float Keeping = 1e-7f;

    public string Name => "brush";

    public int Radius => 4;

    public bool Spreads => true;

    /// <summary>For each line, the column and row of its near and its far pixel on one side.</summary>
    private static ReadOnlySpan<sbyte> Lines =>
        [2, 0, 4, 0, 2, 1, 4, 2, 1, 1, 3, 3, 1, 2, 2, 4, 0, 2, 0, 4, -1, 2, -2, 4, -1, 1, -3, 3, -2, 1, -4, 2];

    [MethodImpl(Kernel)]
    public void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged
    {
        for (int x = 0; x < rows.Width; x += Wide<float, TWidth>.Count)
        {
            Vector3Wide<TWidth> own = rows.Color<TWidth>(rows[0] + x), change = default;
            Wide<float, TWidth> total = Keeping;
            for (int line = 0; line < Lines.Length; line += 4)
            {
                Vector3Wide<TWidth> sum = default;
                Wide<float, TWidth> squares = default;
                for (int tap = 0; tap < 4; tap++)
                {
                    (int at, int side) = (line + (tap & 2), 1 - 2 * (tap & 1));
                    Vector3Wide<TWidth> difference =
                        rows.Color<TWidth>(rows[side * Lines[at + 1]] + x + side * Lines[at]) - own;
                    (sum, squares) = (sum + difference, squares + difference.Dot(difference));
                }

                Wide<float, TWidth> rough = squares.MulAdd(0.2f, 1), weight = 1 / (rough * rough);
                (change, total) = (sum.MulAdd(weight, change), total + weight);
            }

            rows.Put(x, change.MulAdd(0.2f / total, own));
        }
    }
}
