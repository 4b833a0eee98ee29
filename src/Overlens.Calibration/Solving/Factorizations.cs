using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Overlens.Calibration;

/// <summary>
/// MathNet's factorisations, for symmetric matrices given row by row with only their lower triangle filled.
/// </summary>
internal static class Factorizations
{
    /// <summary>Solves A·x = b by Cholesky's method. Null if A is not positive definite.</summary>
    public static double[]? Solve(double[] a, double[] b)
    {
        if (b.Length == 0)
            return [];
        try
        {
            double[] x = [.. Symmetric(a, b.Length).Cholesky().Solve(new DenseVector(b))];
            return double.IsFinite(x.Sum()) ? x : null;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>Eigenvalues from the least up, with their unit vectors. All NaN if the matrix has any.</summary>
    public static (double Value, double[] Vector)[] Eigen(double[] a, int size)
    {
        if (!double.IsFinite(a.Sum()))
            return [.. Enumerable.Repeat((double.NaN, Enumerable.Repeat(double.NaN, size).ToArray()), size)];
        Evd<double> parts = Symmetric(a, size).Evd(Symmetricity.Symmetric);
        return [.. Enumerable.Range(0, size)
            .Select(i => (parts.EigenValues[i].Real, parts.EigenVectors.Column(i).ToArray())).OrderBy(e => e.Real)];
    }

    private static DenseMatrix Symmetric(double[] lower, int size)
    {
        double[] full = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
                full[i * size + j] = full[j * size + i] = lower[i * size + j];
        }

        return new(size, size, full);
    }
}
