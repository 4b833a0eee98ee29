using System.Runtime.InteropServices;

namespace Overlens.Geometry;

/// <summary>Solves the small symmetric systems of least squares by Cholesky's method, without allocating.</summary>
internal static class NormalEquations
{
    /// <summary>Solves A·x = b in place.</summary>
    /// <param name="a">n×n, row by row; only the lower triangle is read, and it is overwritten.</param>
    /// <param name="b">The right-hand side, which becomes x.</param>
    /// <returns>False if A is not positive definite.</returns>
    [MethodImpl(Kernel)]
    public static bool Solve(Span<double> a, Span<double> b)
    {
        int n = b.Length;
        for (int i = 0; i < n; i++)
        {
            // The diagonal holds the reciprocals of the factor's.
            Span<double> row = a.Slice(i * n, i + 1);
            for (int j = 0; j < i; j++)
                row[j] = (row[j] - Dot(row[..j], a[(j * n)..])) * a[j * n + j];
            double rest = row[i] - Dot(row[..i], row);
            if (!(rest > 0))
                return false;
            row[i] = 1 / Math.Sqrt(rest);
            b[i] = (b[i] - Dot(row[..i], b)) * row[i];
        }

        for (int i = n - 1; i >= 0; i--)
        {
            for (int k = i + 1; k < n; k++)
                b[i] -= a[k * n + i] * b[k];
            b[i] *= a[i * n + i];
        }

        return true;
    }

    /// <summary>The variance of row·x, which is row·A⁻¹·row.</summary>
    /// <param name="solved">A as <see cref="Solve"/> left it.</param>
    /// <param name="row">It is overwritten.</param>
    [MethodImpl(Kernel)]
    public static double Variance(ReadOnlySpan<double> solved, Span<double> row)
    {
        double sum = 0;
        for (int i = 0, n = row.Length; i < n; i++)
        {
            double value = row[i];
            for (int k = 0; k < i; k++)
                value -= solved[i * n + k] * row[k];
            row[i] = value *= solved[i * n + i];
            sum += value * value;
        }

        return sum;
    }

    /// <summary>Adds the equation row·x = value to the lower triangle of A and to b.</summary>
    [MethodImpl(Inline)]
    public static void Add(Span<double> a, Span<double> b, ReadOnlySpan<double> row, double value, double weight = 1)
    {
        for (int i = 0; i < row.Length; i++)
        {
            double weighted = row[i] * weight;
            for (int j = 0; j <= i; j++)
                a[i * row.Length + j] += weighted * row[j];
            b[i] += weighted * value;
        }
    }

    /// <summary>
    /// The sum of products over the length of <paramref name="a"/>, in two chains that don't wait for each other.
    /// </summary>
    [MethodImpl(Inline)]
    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ref double x = ref MemoryMarshal.GetReference(a), y = ref MemoryMarshal.GetReference(b[..a.Length]);
        (double even, double odd) = (0, 0);
        nint i = 0;
        for (; i + 1 < a.Length; i += 2)
        {
            even += Unsafe.Add(ref x, i) * Unsafe.Add(ref y, i);
            odd += Unsafe.Add(ref x, i + 1) * Unsafe.Add(ref y, i + 1);
        }

        return i < a.Length ? even + odd + Unsafe.Add(ref x, i) * Unsafe.Add(ref y, i) : even + odd;
    }
}
