using System.Numerics;
using CsCheck;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Simd;

namespace Overlens.Tests.Rendering;

public class RasterizerTests
{
    private static readonly UnlitMaterial White = new() { Color = new(1, 1, 1) };

    private static readonly RayMap[] Maps =
    [
        new(new FisheyeLens(new(151, 131, 36, 36, 75, 65))),
        new(new BrownLens(new(151, 131, 110, 110, 73, 66), -0.36, 0.16, 0.001, 0.001, -0.02)),
        new(PinholeLens.FromFieldOfView(151, 131, 50)),
    ];

    private static readonly Gen<Vec3> Turn =
        Gen.Select(Gen.Double[-3, 3], Gen.Double[-3, 3], Gen.Double[-3, 3], (x, y, z) => new Vec3(x, y, z));

    [Fact]
    public void NoRaySlipsBetweenTrianglesThatShareASide() =>
        Gen.Select(Turn, Turn, Gen.Float[0.001f, 1]).SampleSeeded(3000, drawn =>
        {
            (Vec3 place, Vec3 turn, float size) = drawn;
            var pose = new Pose(turn, place + new Vec3(0, 0, 8));
            Vector3 At(float x, float y) => (pose * new Vec3(x * size, y * size, 0)).ToSingle();
            Vector3 p = At(0, -1), q = At(0, 1);
            if (Math.Abs(pose.Axes.Z.Dot(pose.Translation.Normalized())) < 0.05)
                return;
            Triangle.Spread<Width128> left = new(new(p, q, At(-1, 0))), right = new(new(q, p, At(1, 0)));
            for (float t = 0.1f; t < 0.9f; t += 0.05f)
            {
                Vector3Wide<Width128> ray = Vector3.Normalize(Vector3.Lerp(p, q, t));
                Assert.NotEqual(0UL, (left.Covers(ray) | right.Covers(ray)).MaskBits());
            }
        });

    [Fact]
    public void FromInsideAClosedShapeEverySampleIsCovered() =>
        Gen.Select(Turn, Turn, Gen.Int[0, 2], Gen.Bool).SampleSeeded(40, drawn =>
        {
            (Vec3 place, Vec3 turn, int map, bool round) = drawn;
            Shape shape = round ? new Sphere { Radius = 6 } : new Box { Size = new(11, 12, 13) };
            (shape.Translation, shape.Rotation, shape.Material) = (place, turn, White);
            Assert.Equal(-1, Draw(new() { Nodes = { shape } }, Maps[map]).AsSpan().IndexOfAnyExcept((byte)255));
        });

    [Fact]
    public void EveryWidthCoversWhatScalarRayTracingDoes() =>
        Gen.Select(Turn, Turn, Gen.Int[0, 2], Gen.Double[0.05, 9]).SampleSeeded(60, drawn =>
        {
            (Vec3 place, Vec3 turn, int map, double size) = drawn;
            var pose = new Pose(turn, place + new Vec3(0, 0, 2));
            var scene = new Scene
            {
                Nodes =
                {
                    new Rectangle
                    {
                        Size = new(size, size),
                        Rotation = turn,
                        Translation = pose.Translation,
                        Material = White,
                    },
                },
            };
            byte[] traced = Trace(Maps[map].Lens, pose.Inverse(), size);
            foreach (int bits in (int[])[128, 256, 512])
            {
                // Rays between pixel corners are interpolated, so a sample that grazes the outline may fall either way.
                int[] differences =
                    [.. Dispatch.AtWidth(bits, () => Draw(scene, Maps[map])).Zip(traced, (a, b) => Math.Abs(a - b))];
                Assert.InRange(differences.Max(), 0, 64);
                Assert.InRange(
                    differences.Count(d => d > 0), 0, 2 + traced.Count(value => value is > 0 and < 255) / 20);
            }
        });

    [Fact]
    public void EveryWidthAndThreadCountShadesAlike()
    {
        var scene = new Scene
        {
            Nodes = { new Sphere { Radius = 1, Translation = new(0.3, 0, 2) },
                new Box { Size = new(1, 2, 1), Rotation = new(1, 2, 0), Translation = new(-0.6, 0, 2) } },
        };
        byte[] reference = Draw(scene, Maps[1], threads: 2);
        Assert.True(reference.Distinct().Count() > 100);
        foreach (int bits in (int[])[128, 256, 512])
            Assert.Equal(reference, Dispatch.AtWidth(bits, () => Draw(scene, Maps[1])));
    }

    private static byte[] Draw(Scene scene, RayMap rays, int threads = 1)
    {
        using var renderer = new SoftwareRenderer(threads);
        using var frame = new Frame(rays.Width, rays.Height, PixelFormat.Gray8);
        renderer.Render(scene, rays, frame);
        return frame.Packed.ToArray();
    }

    private static byte[] Trace(Lens lens, Pose squareFromCamera, double size)
    {
        Vec2[] samples = [new(-0.125, -0.375), new(0.375, -0.125), new(-0.375, 0.125), new(0.125, 0.375)];
        return [.. Enumerable.Range(0, lens.Width * lens.Height)
            .Select(i => (byte)Math.Round(255 / 4.0 * samples.Count(offset =>
            {
                Vec3 eye = squareFromCamera.Translation;
                Vec3 ray = squareFromCamera.Axes * lens.Unproject(new Vec2(i % lens.Width, i / lens.Width) + offset);
                Vec3 hit = eye - ray * (eye.Z / ray.Z);
                return eye.Z / ray.Z < 0 && Math.Max(Math.Abs(hit.X), Math.Abs(hit.Y)) <= size / 2;
            })))];
    }
}
