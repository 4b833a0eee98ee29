using Overlens.Geometry;

namespace Overlens.Displays;

/// <summary>A measured point of the surface.</summary>
/// <param name="Position">Where it is.</param>
/// <param name="Noise">The standard deviation of that, in metres. Nearly all of it is along the line of sight.</param>
/// <param name="Normal">The unit normal that its neighbours give, towards the cameras; NaN if it has too few.</param>
/// <param name="Eye">The middle between the cameras that saw it.</param>
internal readonly record struct CloudPoint(Vec3 Position, double Noise, Vec3 Normal, Vec3 Eye)
{
    /// <summary>
    /// A point lies on a surface within this many standard deviations, plus these metres for a wall's own unevenness.
    /// </summary>
    private const double Deviations = 4, Unevenness = 0.003;

    public double Tolerance => Deviations * Noise + Unevenness;
}

/// <summary>One projector's measured points, on its grid of nodes. Those that were not measured are NaN.</summary>
internal sealed record Cloud(int Columns, CloudPoint[] Points)
{
    public IEnumerable<CloudPoint> Measured => Points.Where(point => point.Position.IsFinite);
}
