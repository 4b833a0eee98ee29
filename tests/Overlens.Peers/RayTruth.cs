using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering;
using Overlens.Scenes;

namespace Overlens.Peers;

/// <summary>
/// Compares the directions in which a renderer's mirrors and glass look with exact ray tracing. The panorama's colour
/// is its direction, so the drawn picture tells where each ray went.
/// </summary>
public static class RayTruth
{
    private const double Ior = 1.5, Radius = 0.1, InnerShare = 0.85;

    private static readonly Vec3 Center = new(0.08, -0.05, 0.5);
    private static readonly RayMap Rays = new(new BrownLens(new(480, 400, 500, 500, 200, 230), -0.2, 0.05, 0, 0));
    private static readonly Lazy<Texture> Directions = new(DirectionPanorama);

    /// <summary>The median error in degrees over the inner 85% of a sphere's radius.</summary>
    public static double OfSphere(Renderer renderer, bool glass) =>
        Median(Draw(renderer, new Sphere { Radius = Radius, Material = Material(glass) }), p =>
            p.Length - Radius, glass ? 2 : 0, InnerShare);

    /// <summary>The median error in degrees for a glass ring, which is not convex, tilted by 35°.</summary>
    public static double OfRing(Renderer renderer) =>
        Median(Draw(renderer, new Ring { Material = Material(true) }), Ring.Distance, 2, 2);

    /// <summary>What bending at the front surface alone would be off by, for the sphere and the ring.</summary>
    public static (double Sphere, double Ring) OfOneRefraction() => (
        Median((x, y) => Trace(Rays[x, y], p => p.Length - Radius, 1), p => p.Length - Radius, 2, InnerShare),
        Median((x, y) => Trace(Rays[x, y], Ring.Distance, 1), Ring.Distance, 2, 2));

    private static Material Material(bool glass) =>
        glass ? new GlassMaterial { Ior = Ior, Fresnel = false } : new MirrorMaterial();

    private static Func<int, int, Vec3?> Draw(Renderer renderer, Shape shape)
    {
        shape.Translation = Center;
        var frame = new Frame(Rays.Width, Rays.Height, PixelFormat.Rgb24);
        renderer.Render(new Scene { Environment = Directions.Value, Nodes = { shape } }, Rays, frame);
        return (x, y) =>
            new Vec3(frame.Row(y)[3 * x] - 127.5, frame.Row(y)[3 * x + 1] - 127.5, frame.Row(y)[3 * x + 2] - 127.5);
    }

    private static double Median(
        Func<int, int, Vec3?> drawn, Func<Vec3, double> distance, int refractions, double share)
    {
        List<double> errors = [];
        for (int y = 0; y < Rays.Height; y += 3)
        {
            for (int x = 0; x < Rays.Width; x += 3)
            {
                if (Rays[x, y].Cross(Center).Length < share * Radius
                    && Trace(Rays[x, y], distance, refractions) is { } truth)
                    errors.Add(double.RadiansToDegrees(drawn(x, y)!.Value.AngleTo(truth)));
            }
        }

        return errors.Order().ElementAt(errors.Count / 2);
    }

    /// <summary>
    /// Marches to a surface given by its signed distance. With 0 refractions it is a mirror; with 2 the ray is followed
    /// until it is free.
    /// </summary>
    private static Vec3? Trace(Vec3 ray, Func<Vec3, double> distance, int refractions)
    {
        const double Touch = 1e-7, Clear = 1e-5;
        Vec3 point = -Center;
        for (int surfaces = 0; surfaces < 12; surfaces++)
        {
            double side = Math.Sign(distance(point));
            for (int step = 0; step < 2000 && side * distance(point) is > Touch and < 1; step++)
                point += ray * (side * distance(point));
            if (side * distance(point) > Touch)
                return surfaces == 0 ? null : ray;

            double Slope(Vec3 axis) => distance(point + axis * Clear) - distance(point - axis * Clear);
            Vec3 facing = new Vec3(Slope(new(1, 0, 0)), Slope(new(0, 1, 0)), Slope(new(0, 0, 1))).Normalized() * side;
            double ratio = side > 0 ? 1 / Ior : Ior, cosine = -facing.Dot(ray);
            double left = 1 - ratio * ratio * (1 - cosine * cosine);
            bool passes = refractions > 0 && left >= 0;
            ray = passes ? ray * ratio + facing * (ratio * cosine - Math.Sqrt(left)) : ray + facing * (2 * cosine);
            point += facing * (passes ? -Clear : Clear);
            if (refractions < 2)
                break;
        }

        return ray;
    }

    private static Texture DirectionPanorama()
    {
        using var picture = new Frame(1024, 512, PixelFormat.Rgb24);
        for (int i = 0; i < 1024 * 512; i++)
        {
            (double east, double north) = Math.SinCos(((i % 1024 + 0.5) / 1024 - 0.5) * Math.Tau);
            (double down, double level) = Math.SinCos(((i / 1024 + 0.5) / 512 - 0.5) * Math.PI);
            foreach ((int channel, double value) in ((double[])[east * level, down, north * level]).Index())
                picture.Packed.Span[3 * i + channel] = (byte)Math.Round(127.5 + 127.5 * value);
        }

        return new(picture);
    }

    private sealed class Ring() : Shape(Descriptor)
    {
        private const double Major = 0.07, Minor = 0.035;
        private const int Around = 96, Across = 48;

        private static readonly ElementType Descriptor = ElementType.ForShape("ring", "A torus.", () => new Ring());
        private static readonly Pose Tilt = new(new Vec3(double.DegreesToRadians(35), 0, 0), default);

        protected override Mesh Mesh { get; } = new(
            [.. Enumerable.Range(0, Around * Across).Select(Point)],
            [
                .. from i in Enumerable.Range(0, Around * Across)
                   from step in ((int A, int B)[])[(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)]
                   select (i / Across + step.A) % Around * Across + (i + step.B) % Across,
            ]);

        public static double Distance(Vec3 point)
        {
            Vec3 p = Tilt.Inverse() * point;
            return double.Hypot(double.Hypot(p.X, p.Y) - Major, p.Z) - Minor;
        }

        private static Vector3 Point(int i)
        {
            (double sin, double cos) = Math.SinCos(Math.Tau * (i / Across) / Around);
            (double height, double outwards) = Math.SinCos(Math.Tau * (i % Across) / Across);
            return (Tilt * new Vec3((Major + Minor * outwards) * cos, (Major + Minor * outwards) * sin, Minor * height))
                .ToSingle();
        }
    }
}
