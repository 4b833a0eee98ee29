using System.Numerics;
using static Overlens.Tracking.Squares.Fitting.SiteEquations;

namespace Overlens.Tracking.Squares.Fitting;

/// <summary>
/// The simplest print that explains the edges: a degree of bend, and which sides of the outline are out of place.
/// Every further unknown makes the corners noisier, so each has to pay for itself in squared misses.
/// </summary>
/// <param name="Degree">The bend's degree, or 0.</param>
/// <param name="Offsets">A bit for each of <see cref="PrintShape.Offsets"/> that is used.</param>
/// <param name="Share">
/// How much of what they find is believed: nothing where they barely pay, so that a marker at the threshold doesn't
/// jump between two models from frame to frame.
/// </param>
internal readonly record struct ModelChoice(int Degree, int Offsets, double Share)
{
    /// <summary>Variances that a term of the bend must gain, and an offset, to be more than noise.</summary>
    private const double TermPrice = 4, OffsetPrice = 16;

    /// <summary>
    /// Share of the bend's least gain that each degree after the second must gain again, and each offset.
    /// </summary>
    private const double FurtherDegree = 0.06, FurtherOffset = 0.06;

    /// <summary>Share of it that an offset must gain on a flat print: where both would do, it is the simpler.</summary>
    private const double OffsetAlone = 0.7;

    /// <summary>
    /// What may be out of place: nothing, a side, all four alike, two of those, or on a flat print a slanted side.
    /// </summary>
    private static readonly int[] OffsetSets =
    [
        .. Enumerable.Range(0, 1 << PrintShape.Slants).Where(set => int.PopCount(set) <= 2),
        .. Enumerable.Range(0, 4).Select(side => (1 | 1 << PrintShape.Slants) << side),
    ];

    public bool IsIdeal => Degree == 0 && Offsets == 0;

    /// <summary>Chooses by eliminating one unknown after another, which shows what each model would gain.</summary>
    /// <param name="matrix">The normal equations' lower triangle; it is overwritten.</param>
    /// <param name="vector">Their right-hand side; it is overwritten.</param>
    /// <param name="degree">The degree that they go up to. Any further unknowns are the offsets.</param>
    /// <param name="variance">The squared miss that noise leaves in an equation.</param>
    /// <param name="leastGain">The sum of squared misses that is too small to matter.</param>
    [MethodImpl(Kernel)]
    public static ModelChoice Make(
        Span<double> matrix, Span<double> vector, int degree, double variance, double leastGain)
    {
        int n = vector.Length, done = 0;
        bool offsets = n > Rigid + 2 * PrintShape.Terms(degree);
        Span<double> column = stackalloc double[n];
        (ModelChoice best, double bestProfit, double gain) = (default, 0, 0);
        for (int tried = 0; tried <= degree; tried += tried == 0 ? 2 : 1)
        {
            for (int end = Rigid + 2 * PrintShape.Terms(tried); done < end; done++)
            {
                double inverse = 1 / matrix[done * n + done];
                gain += done < Rigid ? 0 : vector[done] * vector[done] * inverse;
                for (int i = done + 1; i < n; i++)
                {
                    double factor = (column[i] = matrix[i * n + done]) * inverse;
                    vector[i] -= factor * vector[done];
                    Subtract(matrix[(i * n + done + 1)..(i * n + i + 1)], column[(done + 1)..], factor);
                }
            }

            double bendPrice = tried == 0
                ? 0
                : leastGain * (1 + FurtherDegree * (tried - 2)) + 2 * PrintShape.Terms(tried) * TermPrice * variance;
            foreach (int used in OffsetSets.AsSpan(0, !offsets ? 1 : OffsetSets.Length - (degree > 0 ? 4 : 0)))
            {
                int count = BitOperations.PopCount((uint)used);
                double all = gain + OffsetGain(matrix, vector, used);
                double price = bendPrice + count * OffsetPrice * variance
                    + leastGain * (tried == 0 ? count * OffsetAlone : count * FurtherOffset);
                if (all - price > bestProfit)
                    (best, bestProfit) = (new(tried, used, 1 - Math.Pow(price / all, 3)), all - price);
            }
        }

        return best;
    }

    /// <summary>Whether an unknown, of equations that go up to a degree, is one of this model's.</summary>
    public bool Uses(int unknown, int degree) => unknown - Rigid - 2 * PrintShape.Terms(degree) is >= 0 and var offset
        ? (Offsets >> offset & 1) != 0
        : unknown < Rigid + 2 * PrintShape.Terms(Degree);

    [MethodImpl(Inline)]
    private static void Subtract(Span<double> row, ReadOnlySpan<double> other, double factor)
    {
        other = other[..row.Length];
        for (int j = 0; j < row.Length; j++)
            row[j] -= factor * other[j];
    }

    /// <summary>What one or two of the last unknowns gain.</summary>
    private static double OffsetGain(ReadOnlySpan<double> matrix, ReadOnlySpan<double> vector, int used)
    {
        if (used == 0)
            return 0;
        int n = vector.Length, i = n - PrintShape.OffsetCount + BitOperations.TrailingZeroCount(used);
        int j = n - PrintShape.OffsetCount + BitOperations.Log2((uint)used);
        double first = vector[i] * vector[i] / matrix[i * n + i], factor = matrix[j * n + i] / matrix[i * n + i];
        double rest = vector[j] - factor * vector[i];
        return i == j ? first : first + rest * rest / (matrix[j * n + j] - factor * matrix[j * n + i]);
    }
}
