using CsCheck;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Tests.Lenses;

/// <summary>Random lenses, from mild ones to those that fold back inside their picture.</summary>
internal static class LensSamples
{
    public static Gen<Intrinsics> Cameras { get; } = Gen.Select(
        Gen.Double[300, 1500], Gen.Double[0.95, 1.05], Gen.Double[-40, 40], Gen.Double[-40, 40], Gen.Double[-2, 2],
        (f, aspect, dx, dy, skew) => new Intrinsics(1280, 720, f, f * aspect, 640 + dx, 360 + dy) { Skew = skew });

    public static Gen<Lens> Pinholes { get; } = Cameras.Select(Lens (k) => new PinholeLens(k));

    public static Gen<Lens> Browns { get; } = Gen.Select(
        Cameras,
        Gen.OneOf(4, 5, 8, 12),
        Within(0.4, 0.2, 0.003, 0.003, 0.05, 0.2, 0.05, 0.01, 0.002, 0.0005, 0.002, 0.0005),
        Lens (k, count, coefficients) => new BrownLens(k, coefficients.AsSpan(0, count)));

    public static Gen<Lens> Fisheyes { get; } = Gen.Select(
        Cameras, Within(0.05, 0.01, 0.002, 0.0002), Lens (k, coefficients) => new FisheyeLens(k, coefficients));

    public static Gen<Lens> All { get; } = Gen.OneOf(Pinholes, Browns, Browns, Fisheyes);

    /// <summary>The unit direction at this angle from the axis, turned about it from x towards y.</summary>
    public static Vec3 Ray(double offAxis, double around) =>
        new(Math.Sin(offAxis) * Math.Cos(around), Math.Sin(offAxis) * Math.Sin(around), Math.Cos(offAxis));

    public static string Describe(this Lens lens) =>
        $"{lens.GetType().Name} {lens.Intrinsics} [{string.Join("; ", lens.Coefficients)}]";

    private static Gen<double[]> Within(params double[] bounds) => Gen.Int[-1000, 1000].Array[bounds.Length]
        .Select(shares => shares.Zip(bounds, (share, bound) => share * bound / 1000).ToArray());
}
