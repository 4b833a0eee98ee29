using Overlens.Cli;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Scenes;

namespace Overlens.Tests;

public class AugmenterTests
{
    [Theory]
    [InlineData(PixelFormat.I420, 1, "cpu")]
    [InlineData(PixelFormat.Bgra, 2, "cpu")]
    [InlineData(PixelFormat.I420, 1, "gl")]
    public void AllocatesNothingOnceWarm(PixelFormat format, int threads, string kind)
    {
        Frame[] clip = [.. Enumerable.Range(0, 6).Select(i =>
        {
            using var shot = new Shot(Shot.Webcam);
            shot.Add(Print.OpenCvMarker("DICT_6X6_250", 1), Shot.At(Shot.Webcam, 200 + 9 * i, 200, 90));
            shot.Add(Print.OpenCvMarker("DICT_6X6_250", 2), Shot.At(Shot.Webcam, 480, 300 - 9 * i, 70));
            return shot.Develop(seed: i);
        })];
        using RendererChoice? gl = kind == "gl" ? Renderers.Open(kind) : null;
        using var augmenter = new Augmenter(
            Shot.Webcam, DefaultScene.For([new(MarkerFamily.FromName("DICT_6X6_250"))]), new() { Threads = threads },
            gl?.Renderer);
        using var canvas = new Frame(Shot.Webcam.Width, Shot.Webcam.Height, format);
        long Play()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (Frame frame in clip)
            {
                frame.CopyTo(canvas);
                augmenter.Process(canvas);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Play();
        Play();
        Assert.Equal(0, Play());
        Assert.Equal(2, augmenter.Tracker.Markers.Length);
    }
}
