using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Tests.Support;

/// <summary>Scenes that are drawn with given poses, and what their pixels then are.</summary>
internal static class Staged
{
    public const string Family = "DICT_6X6_250";

    /// <summary>A scene of one anchor with these children and fields.</summary>
    public static Scene On(string children, string fields = "", string family = Family) =>
        Of($$"""{ "type": "anchor", "markers": "{{family}}", {{fields}} "children": [{{children}}] }""");

    public static Scene Of(string nodes)
    {
        using var folder = new ScratchFolder();
        return SceneFile.Load(folder.Write("scene.json", $$"""{ "nodes": [{{nodes}}] }"""), new SceneMedia());
    }

    public static Frame Plain(Lens lens, byte level)
    {
        var frame = new Frame(lens.Width, lens.Height, PixelFormat.Rgb24);
        frame.Packed.Span.Fill(level);
        return frame;
    }

    /// <summary>The CPU renderer's picture, after checking that the GPU's agrees. Marker 7 has the pose.</summary>
    public static Frame Draw(Scene scene, Lens lens, Frame video, Pose pose, DepthFrame? depth = null)
    {
        Frame[] drawn = [.. Renderers.Kinds.Select(kind =>
        {
            using var drawing = Renderers.Open(kind);
            using var augmenter = new Augmenter(lens, scene, null, drawing.Renderer) { Depth = depth };
            return augmenter.Process(video.ConvertTo(PixelFormat.Rgb24), [new Marker("", 7, default, pose, 0)]);
        })];
        using Frame under = video.ConvertTo(PixelFormat.Rgb24);
        Assert.InRange(Psnr.OverDrawn(drawn[0], drawn[1], under), Psnr.Agreement, double.PositiveInfinity);
        return drawn[0];
    }

    extension(Frame rgb)
    {
        public int At(int x, int y, int channel = 1) => rgb.Row(y)[3 * x + channel];

        /// <summary>The mean of the pixels within a radius of one.</summary>
        public double Around(Vec2 pixel, int radius = 1, int channel = 1) =>
            rgb.Square(pixel, radius, channel).Average();

        public IEnumerable<double> Square(Vec2 pixel, int radius, int channel = 1) =>
            from y in Enumerable.Range((int)Math.Round(pixel.Y) - radius, 2 * radius + 1)
            from x in Enumerable.Range((int)Math.Round(pixel.X) - radius, 2 * radius + 1)
            select (double)rgb.At(x, y, channel);
    }
}
