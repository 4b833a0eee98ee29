using System.Numerics;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Peers;
using Overlens.Rendering.Reflections;
using Overlens.Scenes;
using Overlens.Simd;
using static Overlens.Tests.Support.BothRenderers;

namespace Overlens.Tests.Rendering;

public sealed class ReflectionTests : IDisposable
{
    private const int Width = 320, Height = 240;

    /// <summary>
    /// Red rises to the right and green downwards, so a colour tells where in the frame it was taken.
    /// </summary>
    private readonly Frame _video = Painted(Width, Height, (x, y) => (x * 255 / Width, y * 255 / Height, 90));

    [Theory]
    [InlineData("cpu")]
    [InlineData("gl")]
    public void RaysGoWhereRayTracingSendsThem(string kind)
    {
        using var drawing = Renderers.Open(kind);
        Assert.InRange(RayTruth.OfSphere(drawing.Renderer, glass: false), 0, 0.7);
        Assert.InRange(RayTruth.OfSphere(drawing.Renderer, glass: true), 0, 2);
        Assert.InRange(RayTruth.OfRing(drawing.Renderer), 0, RayTruth.OfOneRefraction().Ring / 2);
    }

    [Fact]
    public void AGlassBallShowsTheVideoUpsideDown() => Assert.All(Agreeing(_video, Ball(new GlassMaterial())), frame =>
    {
        Assert.True(frame.Rgb(130, 120)[0] > frame.Rgb(190, 120)[0] + 15);
        Assert.True(frame.Rgb(160, 90)[1] > frame.Rgb(160, 150)[1] + 15);
    });

    [Fact]
    public void AMirrorBallShowsEachSideOfTheFrameOnThatSideInItsTint() => Assert.All(
        Agreeing(_video, Ball(new MirrorMaterial { Color = new(1, 1, 0) })),
        frame =>
        {
            Assert.True(frame.Rgb(195, 125)[0] > frame.Rgb(125, 125)[0] + 60);
            Assert.True(frame.Rgb(165, 155)[1] > frame.Rgb(165, 85)[1] + 60);
            Assert.Equal(0, frame.Rgb(180, 140)[2]);
        });

    [Fact]
    public void RoughnessBlursAMirror()
    {
        using Frame stripes = Painted(Width, Height, (x, _) => x / 12 % 2 == 0 ? (230, 230, 230) : (30, 30, 30));
        int Steepest(double roughness)
        {
            Frame frame = Agreeing(stripes, Ball(new MirrorMaterial { Roughness = roughness }, radius: 0.3))[0];
            return Enumerable.Range(175, 45).Max(x => Math.Abs(frame.Rgb(x + 1, 135)[0] - frame.Rgb(x, 135)[0]));
        }

        Assert.InRange(Steepest(0.7), 0, Steepest(0) / 4);
    }

    [Fact]
    public void GlassShowsAVirtualThingBehindItButNotOneBefore()
    {
        // The thing is to the right of the ball, so the ball shows it on its left.
        foreach (double z in (double[])[2, 0.3])
        {
            Scene scene = Ball(new GlassMaterial { Fresnel = false });
            scene.Nodes.Add(new Sphere
            {
                Radius = 0.06 * z,
                Translation = new(0.32 * z, 0, z),
                Material = new UnlitMaterial { Color = new(0, 0, 1) },
            });
            Assert.All(Draw(_video, scene), frame =>
                Assert.Equal(z > 1, Enumerable.Range(104, 56).Any(x => frame.Rgb(x, 120)[2] > 200)));
        }
    }

    [Fact]
    public void TintDeepensWithThicknessAndAnOpenMeshIsOneSheet()
    {
        using Frame white = Painted(Width, Height, (_, _) => (255, 255, 255));
        var glass = new GlassMaterial { Color = new(0.5f, 1, 1), Fresnel = false };
        int Red(Shape shape)
        {
            (shape.Translation, shape.Material) = (new(0, 0, 1), glass);
            return Agreeing(white, new() { Nodes = { shape } })[0].Rgb(160, 120)[0];
        }

        Assert.InRange(Red(new Box { Size = new(0.4, 0.4, 0.02) }), 230, 250);
        Assert.InRange(Red(new Box { Size = new(0.4, 0.4, 0.3) }), 115, 150);
        Assert.InRange(Red(new Rectangle { Size = new(0.4, 0.4) }), 126, 129);
    }

    [Fact]
    public void DispersionPartsTheColours()
    {
        using Frame stripes = Painted(Width, Height, (x, _) => x / 40 % 2 == 0 ? (230, 230, 230) : (30, 30, 30));
        int Fringe(double dispersion)
        {
            Frame frame = Draw(stripes, Ball(new GlassMaterial { Dispersion = dispersion }))[dispersion > 0 ? 1 : 0];
            return Enumerable.Range(115, 90).Max(x => Math.Abs(frame.Rgb(x, 120)[0] - frame.Rgb(x, 120)[2]));
        }

        Assert.Equal(0, Fringe(0));
        Assert.InRange(Fringe(0.1), 60, 255);
    }

    [Theory]
    [InlineData(0, 0, 0.2)]
    [InlineData(0.55, 0.4, 0.2)]
    [InlineData(0, 0, 0.8)]
    public void TheBlackAroundALitCircleIsNeverMirrored(double x, double y, double radius)
    {
        using Frame scope = Painted(
            Width, Height, (column, row) => double.Hypot(column - 165, row - 118) < 135 ? (210, 90, 80) : (3, 3, 3));
        foreach (Material material in (Material[])[new MirrorMaterial(), new GlassMaterial()])
        {
            Scene scene = Ball(material, radius);
            scene.Nodes[0].Translation = new(x, y, 1);
            Assert.All(Draw(scope, scene), frame => Assert.DoesNotContain(
                Enumerable.Range(0, Width * Height).Select(i => (X: i % Width, Y: i / Width)),
                p => scope.Rgb(p.X, p.Y)[0] == 210 && frame.Rgb(p.X, p.Y)[0] < 185));
        }
    }

    [Theory]
    [InlineData(130, 90, 190, 150)]
    [InlineData(-60, 180, 40, 300)]
    [InlineData(-500, -500, 900, 900)]
    public void TheFoldStaysInTheFrameWithoutSeamOrKink(float left, float top, float right, float bottom)
    {
        var fold = new Fold(null!, LitArea.Whole(new(Width, Height)), new(left, top), new(right, bottom));
        Vector2 Place(float polar, float azimuth)
        {
            var direction = new Vector3(
                MathF.Sin(polar) * MathF.Cos(azimuth), MathF.Sin(polar) * MathF.Sin(azimuth), MathF.Cos(polar));
            fold.Locate<Width128>(direction, out Vector3Wide<Width128> place);
            return new(place.X.Largest(), place.Y.Largest());
        }

        // A kink of 20° would show as a second difference of a third of a step, which is about a pixel long.
        const float Step = 0.01f;
        for (float polar = 0.05f; polar < 3.1f; polar += Step)
        {
            for (float azimuth = 0; azimuth < MathF.Tau; azimuth += MathF.Tau / 24)
            {
                Vector2 here = Place(polar, azimuth);
                Assert.Equal(here, Vector2.Clamp(here, new(-1), new(Width + 1, Height + 1)));
                Assert.InRange(
                    (Place(polar - Step, azimuth) + Place(polar + Step, azimuth) - 2 * here).Length(), 0, 0.1);
                Assert.InRange(
                    (Place(polar, azimuth - Step) + Place(polar, azimuth + Step) - 2 * here).Length(), 0, 0.1);
            }
        }
    }

    [Fact]
    public void WithAnEnvironmentTheVideoPlaysNoPart()
    {
        foreach (Material material in (Material[])[new MirrorMaterial(), new GlassMaterial()])
        {
            Scene scene = Ball(material);
            scene.Environment = new(Painted(64, 32, (_, _) => (20, 200, 240)));
            Assert.All(Agreeing(_video, scene), frame =>
                Assert.All(Enumerable.Range(115, 90), x => Near([20, 200, 240], frame.Rgb(x, 110), 1)));
        }
    }

    [Fact]
    public void OrdinaryThingsAndMetalsFollowTheRoom()
    {
        using Frame red = Painted(Width, Height, (_, _) => (200, 60, 60)),
            dark = Painted(Width, Height, (_, _) => (25, 25, 25));
        int[] inRed = Agreeing(red, Ball(new LitMaterial()))[0].Rgb(160, 120);
        int[] inDark = Agreeing(dark, Ball(new LitMaterial()))[0].Rgb(160, 120);
        Assert.True(inRed[0] > inRed[2] + 30 && inRed[0] > inDark[0] + 40 && inDark[0] > 80);

        Frame metal = Agreeing(_video, Ball(new LitMaterial { Metallic = 1, Roughness = 0.1 }))[0];
        Assert.True(metal.Rgb(195, 135)[0] > metal.Rgb(125, 135)[0] + 50);
    }

    [Fact]
    public void TheLightComesFromTheBrightSideAndChangesGently()
    {
        using var augmenter = new Augmenter(null, Ball(new LitMaterial()));
        int RightOverLeft(bool brightRight, double time)
        {
            using Frame frame =
                Painted(Width, Height, (x, _) => x > Width / 2 == brightRight ? (250, 250, 250) : (40, 40, 40));
            frame.Time = time;
            augmenter.Process(frame);
            return frame.Rgb(195, 110)[0] - frame.Rgb(125, 110)[0];
        }

        int before = RightOverLeft(false, 0);
        int[] after = [.. Enumerable.Range(1, 90).Select(i => RightOverLeft(true, i / 30.0))];
        Assert.True(before < -30 && after[^1] > 10, $"From {before} to {after[^1]}.");
        Assert.InRange(after.Prepend(before).Zip(after, (a, b) => Math.Abs(a - b)).Max(), 0, 8);
    }

    [Fact]
    public void MirrorsAndGlassAgreeOnRealFootageAndAllocateNothing()
    {
        string folder = TestData.Path("real/aruco-video");
        Lens lens = CameraFile.Load($"{folder}/camera.yml");
        Trackable family = MarkerSpec.Load($"{folder}/dictionary.yml");
        Anchor On(int id, Material material) =>
            new(family) { Id = id, Children = { new Sphere { Translation = new(0, 0, 0.05), Material = material } } };
        var scene = new Scene { Nodes = { On(0, new GlassMaterial()), On(4, new MirrorMaterial()) } };
        using MediaReader clip = MediaReader.Open($"{folder}/movie.mp4");
        using Frame video = clip.Skip(72).Take(1).Select(frame => frame.ConvertTo(frame.Format)).ToArray()[0],
            canvas = video.ConvertTo(video.Format);
        using var augmenter = new Augmenter(lens, scene, new() { Threads = 1 });
        long before = 0;
        for (int i = 0; i < 6; i++)
        {
            before = i == 3 ? GC.GetAllocatedBytesForCurrentThread() : before;
            video.CopyTo(canvas);
            augmenter.Process(canvas);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Agreeing(video, scene, lens: lens);
    }

    public void Dispose() => _video.Dispose();

    private static Scene Ball(Material material, double radius = 0.2) =>
        new() { Nodes = { new Sphere { Radius = radius, Translation = new Vec3(0, 0, 1), Material = material } } };
}
