namespace Overlens.Lenses;

/// <summary>
/// A table that inverts a rising curve roughly, so that Newton's method starts close and on the right branch.
/// </summary>
internal sealed class RadialInverse
{
    private const int Steps = 512;

    /// <summary>In focal lengths: beyond the corner of any real picture, so the table's steps stay fine.</summary>
    private const double LargestRadius = 4;

    private readonly double[] _table = new double[Steps + 1];
    private readonly double _stepsPerUnit;

    /// <param name="curve">Rises from 0 at 0.</param>
    /// <param name="limit">The largest argument of the curve.</param>
    public RadialInverse(Func<double, double> curve, double limit)
    {
        _stepsPerUnit = Steps / Math.Min(curve(limit), LargestRadius);
        for (int i = 1; i <= Steps; i++)
        {
            double radius = i / _stepsPerUnit;
            _table[i] = LastWhere(x => curve(x) <= radius, _table[i - 1], limit);
        }
    }

    /// <summary>
    /// Where <paramref name="holds"/> first fails on the way from 0, or <paramref name="end"/> if nowhere.
    /// </summary>
    public static double FindLimit(Func<double, bool> holds, double end)
    {
        for (int i = 1; i <= Steps; i++)
        {
            if (!holds(end * i / Steps))
                return LastWhere(holds, end * (i - 1) / Steps, end * i / Steps);
        }

        return end;
    }

    [MethodImpl(Inline)]
    public double Guess(double radius)
    {
        double position = Math.Min(radius * _stepsPerUnit, Steps);
        int i = Math.Min((int)position, Steps - 1);
        return _table[i] + (_table[i + 1] - _table[i]) * (position - i);
    }

    [MethodImpl(Kernel)]
    private static double LastWhere(Func<double, bool> holds, double low, double high)
    {
        for (int halving = 0; halving < 30; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = holds(middle) ? (middle, high) : (low, middle);
        }

        return low;
    }
}
