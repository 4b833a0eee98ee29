using Overlens.Calibration;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Peers;

/// <summary>A target moved about in front of a known lens, as a careful user would move it.</summary>
public sealed record TargetSweep(Target Target, Lens Lens, int Seed = 1)
{
    /// <summary>No part of the target goes farther off the axis: 100 for a lens of 200°.</summary>
    public double WidestDegrees { get; init; } = 100;

    /// <summary>Degrees, at most.</summary>
    public double Tilt { get; init; } = 45;

    /// <summary>Poses that keep all of the print in view, without end.</summary>
    public IEnumerable<Pose> Poses()
    {
        var random = new Random(Seed);
        var shot = new TargetShot(Target, Lens);
        Vec3 middle = Target.Points.Aggregate((a, b) => a + b) * (1.0 / Target.Points.Count);
        while (true)
        {
            double distance = Lens.Intrinsics.Fx / Lens.Height * (1.2 + 1.6 * random.NextDouble());
            Pose pose = shot.At(
                Lens.Width * random.NextDouble(), Lens.Height * random.NextDouble(), distance,
                turn: 360 * random.NextDouble(), Tilt * Math.Sqrt(random.NextDouble()),
                tiltAxis: 360 * random.NextDouble());
            if (Target.Points.All(point => Sees(pose * (middle + (point - middle) * 1.15))))
                yield return pose;
        }
    }

    public bool Sees(Vec3 point) =>
        Lens.Project(point) is var p && p.X >= 0 && p.Y >= 0 && p.X <= Lens.Width - 1 && p.Y <= Lens.Height - 1
        && point.AngleTo(new(0, 0, 1)) <= double.DegreesToRadians(WidestDegrees);

    /// <summary>What a finder would give, with normal noise of so many pixels along each axis.</summary>
    public TargetView[] Views(IEnumerable<Pose> poses, double noise)
    {
        var random = new Random(Seed);
        var shot = new TargetShot(Target, Lens);
        return [.. poses.Select(pose => new TargetView([.. shot.Points(pose).Select((center, i) =>
        {
            (Vec2 pixel, double area) = Target.HasDiscs ? shot.Disc(pose, i) : (center, 0);
            return new SeenPoint(i, pixel + Noise(random) * noise) { Area = area };
        })]))];
    }

    public static Vec2 Noise(Random random)
    {
        (double sin, double cos) = Math.SinCos(Math.Tau * random.NextDouble());
        return new Vec2(cos, sin) * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
    }
}
