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
            for (int j = 0; j <= i; j++)
            {
                double sum = a[i * n + j];
                for (int k = 0; k < j; k++)
                    sum -= a[i * n + k] * a[j * n + k];
                if (j == i && !(sum > 0))
                    return false;
                a[i * n + j] = j == i ? 1 / Math.Sqrt(sum) : sum * a[j * n + j];
            }

            for (int k = 0; k < i; k++)
                b[i] -= a[i * n + k] * b[k];
            b[i] *= a[i * n + i];
        }

        for (int i = n - 1; i >= 0; i--)
        {
            for (int k = i + 1; k < n; k++)
                b[i] -= a[k * n + i] * b[k];
            b[i] *= a[i * n + i];
        }

        return true;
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
}
