using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Markers;
using Overlens.Peers;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Tests.Rendering;

public sealed class CpuRendererTests() : RendererTests("cpu");

public sealed class GlRendererTests() : RendererTests("gl");

public abstract class RendererTests(string kind)
{
    private const double MaxOutlineError = 0.15;

    private static readonly RayMap Rays = new(PinholeLens.FromFieldOfView(201, 151, 60));

    public static TheoryData<PixelFormat> Formats => [.. Enum.GetValues<PixelFormat>()];

    [Theory]
    [InlineData("endoscope")]
    [InlineData("fisheye")]
    public void APlanesOutlineIsWhereTheLensPutsIt(string lens)
    {
        TestData.Require();
        using var drawing = Renderers.Open(kind);
        var set = new TruthSet($"markers/{lens}");
        Assert.InRange(
            set.Markers.Average(marker => Outline.Error(drawing.Renderer, set.Lens, marker.CameraFromMarker)), 0,
            MaxOutlineError);
    }

    [Theory]
    [InlineData(80)]
    [InlineData(100)]
    public void SoItIsFarOffAxis(double degrees)
    {
        TestData.Require();
        Lens lens = new TruthSet("markers/fisheye").Lens;
        (double sin, double cos) = Math.SinCos(double.DegreesToRadians(degrees));
        using var drawing = Renderers.Open(kind);
        Vec2 pixel = lens.Project(new(0.8 * sin, 0.6 * sin, cos));
        Assert.InRange(Outline.Error(drawing.Renderer, lens, Shot.At(lens, pixel.X, pixel.Y, 70)), 0, MaxOutlineError);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void WhatIsNotCoveredKeepsEveryBit(PixelFormat format)
    {
        using var frame = new Frame(Rays.Width, Rays.Height, format) { Encoding = YuvEncoding.Bt709Limited };
        new Random(2).NextBytes(frame.Packed.Span);
        using Frame before = frame.ConvertTo(format);
        Render(new Scene { Nodes = { Unlit(new Sphere { Radius = 0.2, Translation = new(0.45, 0.3, 1) }, 0xff8000) } },
            Rays, frame);

        Vec3 center = new Vec3(0.45, 0.3, 1);
        double radius = Math.Asin(0.2 / center.Length);
        using Frame shown = frame.ConvertTo(PixelFormat.Rgba), original = before.ConvertTo(PixelFormat.Rgba);
        byte[] orange = format == PixelFormat.Gray8 ? [151, 151, 151, 255] : [255, 128, 0, 255];
        for (int y = 0; y < Rays.Height; y++)
        {
            for (int x = 0; x < Rays.Width; x++)
            {
                // Two pixels to either side are left to the edge and to chroma that it shares.
                double outside = (Rays[x, y].AngleTo(center) - radius) * Rays.Lens.Intrinsics.Fx;
                byte[] pixel = shown.Row(y).Slice(4 * x, 4).ToArray();
                if (outside > 2)
                    Assert.Equal(original.Row(y).Slice(4 * x, 4).ToArray(), pixel);
                else if (outside < -2.5)
                    Assert.InRange(pixel.Zip(orange, (a, b) => Math.Abs(a - b)).Max(), 0, 2);
            }
        }

        Assert.Equal(before.Row(Rays.Height - 1)[..60], frame.Row(Rays.Height - 1)[..60]);
    }

    [Fact]
    public void TheNearerThingWinsInEitherOrder()
    {
        Node[] nodes = [Unlit(new Box { Translation = new(0, 0, 1) }, 0xff0000),
            Unlit(new Sphere { Radius = 0.5, Translation = new(0, 0, 2) }, 0x0000ff)];
        foreach ((Node first, Node second) in nodes.Zip(nodes.Reverse()))
        {
            using Frame frame = Draw(new() { Nodes = { first, second } });
            Assert.Equal([255, 0, 0], frame.Row(75).Slice(3 * 100, 3).ToArray());
            Assert.Equal([0, 0, 255], frame.Row(75).Slice(3 * 125, 3).ToArray());
        }
    }

    [Fact]
    public void ALitSphereIsBrighterOnTop()
    {
        using Frame frame = Draw(new() { Nodes = { new Sphere { Radius = 0.3, Translation = new(0, 0, 1) } } });
        Assert.InRange(frame.Row(40)[3 * 100] - frame.Row(115)[3 * 100], 50, 200);
    }

    [Fact]
    public void AnAnchorDrawsOnEachMarkerThatItNames()
    {
        var scene = new Scene
        {
            Nodes =
                { new Anchor(MarkerFamily.FromName("tag36h11")) { Id = 3, Children = { Unlit(new Box(), 0xffffff) } } },
        };
        static Marker At(string family, int id, double x) =>
            new(family, id, default, new(new Vec3(Math.PI, 0, 0), new(x, 0, 1)), 0);
        scene.Place(
            [At("tag36h11", 3, -0.4), At("tag36h11", 4, -0.15), At("DICT_4X4_50", 3, 0.15), At("TAG36H11", 3, 0.4)]);
        using Frame frame = Draw(scene);
        Assert.Equal([255, 0, 0, 255], ((int[])[30, 74, 126, 170]).Select(x => (int)frame.Row(75)[3 * x]));

        scene.Place([]);
        Assert.False(Draw(scene).Packed.Span.ContainsAnyExcept((byte)0));
    }

    [Fact]
    public void ThingsBeyondTheLensFoldDoNotReappear()
    {
        using var frame = new Frame(320, 240, PixelFormat.Gray8);
        var rays = new RayMap(new BrownLens(new(320, 240, 250, 250, 160, 120), -0.3, 0, 0, 0));
        Render(new Scene { Nodes = { Unlit(new Sphere { Radius = 0.1, Translation = new(1.7, 0, 1) }, 0xffffff) } },
            rays, frame);
        Assert.False(frame.Packed.Span.ContainsAnyExcept((byte)0));
    }

    private static Shape Unlit(Shape shape, int rgb)
    {
        shape.Material = new UnlitMaterial { Color = Color.FromRgb(rgb) };
        return shape;
    }

    private void Render(Scene scene, RayMap rays, Frame frame)
    {
        using var drawing = Renderers.Open(kind);
        drawing.Renderer.Render(scene, rays, frame);
    }

    private Frame Draw(Scene scene)
    {
        var frame = new Frame(Rays.Width, Rays.Height, PixelFormat.Rgb24);
        Render(scene, Rays, frame);
        return frame;
    }
}
