using Overlens.Geometry;

namespace Overlens.Calibration;

/// <summary>Normal equations of the shared unknowns. Only the matrix's lower triangle is kept.</summary>
internal sealed class ReducedEquations(int size)
{
    public double[] Matrix { get; } = new double[size * size];

    public double[] Right { get; } = new double[size];
}

/// <summary>
/// One station's normal equations, [U Wᵀ; W V]·[shared; pose] = [a; b]. No other station has this pose, so it can be
/// eliminated here (the Schur complement U - WᵀV⁻¹W), and a step takes time in proportion to the stations.
/// </summary>
internal sealed class StationEquations(int shared)
{
    private const int Pose = Bundle.PoseValues;

    private readonly int _size = shared + Pose;
    private readonly double[] _matrix = new double[(shared + Pose) * (shared + Pose)],
        _right = new double[shared + Pose];

    /// <summary>V⁻¹ times each column of W, then times b, from the last elimination.</summary>
    private readonly double[] _solved = new double[(shared + 1) * Pose];

    /// <summary>The sum of the squared misses.</summary>
    public double Cost { get; private set; }

    [MethodImpl(Inline)]
    public void Add(ReadOnlySpan<double> row, double miss, double weight)
    {
        NormalEquations.Add(_matrix, _right, row, miss, weight);
        Cost += weight * miss * miss;
    }

    /// <summary>
    /// Adds this station's share to the sum, with every diagonal entry raised by the share <paramref name="damping"/>.
    /// </summary>
    [MethodImpl(Kernel)]
    public void EliminatePose(double damping, ReducedEquations sum)
    {
        Span<double> block = stackalloc double[Pose * Pose];
        for (int column = 0; column <= shared; column++)
        {
            Span<double> solved = _solved.AsSpan(column * Pose, Pose);
            for (int i = 0; i < Pose; i++)
            {
                _matrix.AsSpan((shared + i) * _size + shared, Pose).CopyTo(block[(i * Pose)..]);
                block[i * Pose + i] *= 1 + damping;
                solved[i] = column < shared ? _matrix[(shared + i) * _size + column] : _right[shared + i];
            }

            if (!NormalEquations.Solve(block, solved))
                solved.Fill(double.NaN);
        }

        for (int i = 0; i < shared; i++)
        {
            for (int j = 0; j <= i; j++)
                sum.Matrix[i * shared + j] += _matrix[i * _size + j] * (i == j ? 1 + damping : 1) - Through(i, j);
            sum.Right[i] += _right[i] - Through(i, shared);
        }
    }

    public double[] PoseStep(double[] sharedStep)
    {
        double[] step = _solved[(shared * Pose)..];
        for (int column = 0; column < shared; column++)
        {
            for (int i = 0; i < Pose; i++)
                step[i] -= _solved[column * Pose + i] * sharedStep[column];
        }

        return step;
    }

    [MethodImpl(Inline)]
    private double Through(int row, int column)
    {
        double sum = 0;
        for (int k = 0; k < Pose; k++)
            sum += _matrix[(shared + k) * _size + row] * _solved[column * Pose + k];
        return sum;
    }
}
