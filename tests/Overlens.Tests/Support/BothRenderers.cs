using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Scenes;
using Overlens.Styles;

namespace Overlens.Tests.Support;

internal static class BothRenderers
{
    /// <summary>What the cpu and the gl renderer each make of a copy of a frame.</summary>
    public static Frame[] Draw(
        Frame video, Scene scene, Style? style = null, Lens? lens = null) => [.. Renderers.Kinds.Select(kind =>
    {
        using var drawing = Renderers.Open(kind);
        Frame frame = video.ConvertTo(video.Format);
        drawing.Renderer.Render(scene, new RayMap(Lens.ForFrame(lens, frame)), frame, style);
        return frame;
    })];

    /// <summary>The same, having checked that they agree.</summary>
    public static Frame[] Agreeing(Frame video, Scene scene, Style? style = null, Lens? lens = null)
    {
        Frame[] frames = Draw(video, scene, style, lens);
        Assert.InRange(Psnr.OverDrawn(frames[0], frames[1], video), Psnr.Agreement, double.PositiveInfinity);
        return frames;
    }

    public static Frame Painted(int width, int height, Func<int, int, (int R, int G, int B)> color)
    {
        var frame = new Frame(width, height, PixelFormat.Rgb24);
        Span<byte> bytes = frame.Packed.Span;
        for (int i = 0; i < width * height; i++)
        {
            (int r, int g, int b) = color(i % width, i / width);
            (bytes[3 * i], bytes[3 * i + 1], bytes[3 * i + 2]) =
                (byte.CreateSaturating(r), byte.CreateSaturating(g), byte.CreateSaturating(b));
        }

        return frame;
    }

    /// <summary>A pixel of an RGB24 frame; outside it, the nearest.</summary>
    public static int[] Rgb(this Frame frame, int x, int y)
    {
        Span<byte> pixel = frame.Row(Math.Clamp(y, 0, frame.Height - 1))[(3 * Math.Clamp(x, 0, frame.Width - 1))..];
        return [pixel[0], pixel[1], pixel[2]];
    }

    public static void Near(int[] expected, int[] actual, int tolerance) => Assert.True(
        expected.Zip(actual).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance),
        $"[{string.Join(", ", actual)}] is not [{string.Join(", ", expected)}].");
}
