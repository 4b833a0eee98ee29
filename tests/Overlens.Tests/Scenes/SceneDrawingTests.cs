using System.Numerics;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Rendering;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Tests.Scenes;

public sealed class SceneDrawingTests : IDisposable
{
    private static readonly RayMap Rays = new(new BrownLens(new(200, 150, 150, 150, 100, 75), -0.2, 0, 0, 0));
    private static readonly MarkerFamily Family = MarkerFamily.FromName("tag36h11");

    private readonly ScratchFolder _folder = new();
    private readonly SoftwareRenderer _renderer = new(1);
    private readonly Frame _frame = new(200, 150, PixelFormat.Rgb24);

    public void Dispose()
    {
        _frame.Dispose();
        _renderer.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void AnAnimatedSceneOfEveryNodeAllocatesNothingOnceWarm()
    {
        Scene scene = EveryNode.Load(_folder);
        long Play()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < 10; i++)
            {
                scene.Advance(i / 7.0);
                scene.Place(i % 3 == 0 ? [] : [At(3, 0.01 * i)]);
                _renderer.Render(scene, Rays, _frame);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Play();
        Play();
        Assert.Equal(0, Play());
    }

    [Fact]
    public void FitStandsAModelCentredOnThePaper()
    {
        var model = new Model(ModelFile.Load(_folder.Write("wedge.obj", EveryNode.Wedge), null)) { Fit = 0.2 };
        Vector3[] Points() => [.. Walk(new() { Nodes = { model } }).Draws.ToArray()
            .SelectMany(draw => draw.Mesh.Positions.Select(point => Vector3.Transform(point, draw.CameraFromMesh)))];
        Assert.InRange(Vector3.Distance(new(-0.1f, -0.025f, 0), Points().Aggregate(Vector3.Min)), 0, 1e-6);
        Assert.InRange(Vector3.Distance(new(0.1f, 0.025f, 0.1f), Points().Aggregate(Vector3.Max)), 0, 1e-6);
        model.Fit = 0;
        Assert.Equal(new(14, 0, 7), Points().Aggregate(Vector3.Max));
    }

    [Fact]
    public void AModelPlaysItsAnimationAtItsSpeed()
    {
        var model = new Model(ModelFile.Load(TestData.Path("models/gltf/simple_skin.gltf"), null));
        var scene = new Scene { Nodes = { model } };
        Vector3[] PointsAt(double time)
        {
            scene.Advance(time);
            return [.. Walk(scene).Draws[0].Mesh.Positions];
        }

        (Vector3[] start, Vector3[] bent) = (PointsAt(0), PointsAt(1));
        Assert.NotEqual(start, bent);
        model.Speed = 2;
        Assert.Equal(bent, PointsAt(0.5));
        model.Animation = "none";
        Assert.Equal(PointsAt(0), PointsAt(0.5));
    }

    [Fact]
    public void APhantomOnItsOwnMarkerHidesWhatIsOnAnother()
    {
        var phantom = new Model(ModelFile.Load(_folder.Write("wedge.obj", EveryNode.Wedge), null))
        {
            Fit = 0.3,
            Material = new PhantomMaterial()
        };
        var sheet = new Rectangle { Size = new(0.6, 0.6), Material = new UnlitMaterial { Color = new(0, 1, 0) } };
        var scene = new Scene
        {
            Nodes = { new Anchor(Family) { Id = 1, Children = { sheet } },
            new Anchor(Family) { Id = 2, Children = { phantom } } }
        };
        scene.Place([At(1, 0), At(2, 0)]);
        Assert.Equal((0, 0, 0), Draw(scene, 100, 75));
        scene.Place([At(1, 0)]);
        Assert.Equal((0, 255, 0), Draw(scene, 100, 75));
    }

    [Fact]
    public void ALightUnderAnAnchorLightsItsMarkerAndOneAtTheTopLightsAll()
    {
        var scene = new Scene
        {
            Nodes =
            {
                new Anchor(Family) { Id = 1, Shadow = 0,
                    Children = { new Box(), new DirectionalLight { Color = new(1, 0, 0) } } },
                new Anchor(Family) { Id = 2, Shadow = 0, Children = { new Box() } },
                new PointLight { Translation = new(1, 2, 3), Intensity = 2 },
            },
        };
        scene.Place([At(1, 0), At(2, 0.3)]);
        Light[][] lights = [.. Walk(scene).Draws.ToArray().Select(draw => draw.Stage.Lights.ToArray())];
        var point = new Light(new(1, 2, 3, 1), new(2));
        Assert.Equal([point], lights[1]);
        Assert.Equal((Vector3.UnitX, point), (lights[0][0].Power, lights[0][1]));
        Assert.Equal(-1, lights[0][0].Place.Z, 1e-6);
    }

    [Fact]
    public void SwitchesAndVisibleChooseWhatIsDrawnAndNestedAnchorsDoNotMultiply()
    {
        var choice = new Switch
        {
            Choice = 1,
            Children = { new Box(), new Cone(), new Sphere { Visible = false, Children = { new Box() } } }
        };
        var scene = new Scene
        {
            Nodes = { new Anchor(
            Family) { Children = { new Anchor(Family) { Shadow = 0, Children = { choice } } } } }
        };
        scene.Place([At(1, 0), At(2, 0.3)]);
        Assert.Equal([UnitMeshes.Cone, UnitMeshes.Cone], Walk(scene).Draws.ToArray().Select(draw => draw.Mesh));
        foreach (int nothing in (int[])[-1, 2, 3])
        {
            choice.Choice = nothing;
            Assert.True(Walk(scene).Draws.IsEmpty);
        }
    }

    [Fact]
    public void APictureFollowsItsOriginThroughTheLensOrKeepsToACorner()
    {
        using var red = Frame.Wrap(1, 1, PixelFormat.Rgb24, new byte[] { 255, 0, 0 });
        var picture = new Picture(new(red)) { Size = 3 / 150.0, Translation = new(0.5, 0.3, 1) };
        var scene = new Scene { Nodes = { picture } };
        Vec2 seen = Rays.Lens.Project(picture.Translation);
        Assert.Equal((255, 0, 0), Draw(scene, (int)Math.Round(seen.X), (int)Math.Round(seen.Y)));
        Assert.Equal(9, _frame.Packed.Span.Count((byte)255));

        picture.Translation = new(0, 0, -1);
        Draw(scene, 0, 0);
        Assert.Equal(0, _frame.Packed.Span.Count((byte)255));

        (picture.Position, picture.Opacity) = (new Vec2(1, 1), 0.5);
        Assert.Equal((128, 0, 0), Draw(scene, 199, 149));
    }

    [Fact]
    public void ALabelIsLetteredOncePerChangeOfItsText()
    {
        var label = new Label
        {
            Text = "III",
            Size = 0.3,
            Position = new(0, 0),
            Background = new(0, 0, 1),
            BackgroundOpacity = 1
        };
        var scene = new Scene { Nodes = { label } };
        Assert.Contains("SceneMedia", Assert.Throws<InputException>(() => Draw(scene, 0, 0)).Message);

        var media = new CountingMedia();
        scene.Media = media;
        Assert.Equal((0, 0, 255), Draw(scene, 0, 0));
        label.Color = new(0, 1, 0);
        Draw(scene, 0, 0);
        Assert.True(_frame.Packed.Span.IndexOf((byte[])[0, 255, 0, 0, 255, 0]) > 0);
        Assert.Equal(1, media.Letterings);

        label.Text = new('W', 300);
        Draw(scene, 0, 0);
        Assert.Equal((2, 200), (media.Letterings, media.LastWidth));
    }

    private static Marker At(int id, double x) =>
        new("tag36h11", id, default, new(new Vec3(Math.PI, 0, 0), new(x, 0, 1)), 0);

    private static DrawList Walk(Scene scene)
    {
        var draws = new DrawList();
        draws.Begin();
        SceneWalk.Collect(scene, draws);
        draws.End();
        return draws;
    }

    private (int, int, int) Draw(Scene scene, int x, int y)
    {
        _frame.Packed.Span.Clear();
        _renderer.Render(scene, Rays, _frame);
        return (_frame.Row(y)[3 * x], _frame.Row(y)[3 * x + 1], _frame.Row(y)[3 * x + 2]);
    }

    private sealed class CountingMedia : ISceneMedia
    {
        public int Letterings { get; private set; }

        public int LastWidth { get; private set; }

        public Frame Decode(ReadOnlyMemory<byte> bytes, string name) => new SceneMedia().Decode(bytes, name);

        public Frame DrawText(string text, double size, int maxWidth, int maxHeight)
        {
            Frame ink = new SceneMedia().DrawText(text, size, maxWidth, maxHeight);
            (Letterings, LastWidth) = (Letterings + 1, ink.Width);
            return ink;
        }
    }
}
