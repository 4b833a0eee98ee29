using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Peers;
using Overlens.Scenes;
using Overlens.Simd;
using static Overlens.Tests.Displays.DrawingTests;

namespace Overlens.Tests.Displays;

public class SoftwareDisplayRendererTests
{
    [Fact]
    public void KeptFootprintsAndEveryRegisterWidthDrawTheSame()
    {
        using Frame picture = BoxRoom.Picture(1999, 1001, (x, y) => (x * 37 ^ y * 11) & 255),
            other = BoxRoom.Picture(70, 35, (_, _) => 99);
        byte[][] drawn = [.. ((int[])[128, 256, 512]).SelectMany(bits => Dispatch.AtWidth(bits, () =>
        {
            var content = DisplayContent.Panorama(other);
            using var renderer = new SoftwareDisplayRenderer(Room, threads: 1);
            for (int i = 0; i < 3; i++)
                renderer.Render(content);
            content.Show(picture);
            return Enumerable.Range(0, 3).Select(_ => renderer.Render(content).SelectMany(Greens).ToArray()).ToArray();
        }))];
        Assert.True(drawn[0].Distinct().Count() > 100);
        Assert.All(drawn, greens => Assert.True(greens.AsSpan().SequenceEqual(drawn[0])));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(170, 0)]
    [InlineData(40, 70)]
    public void AFixedEyeReadsAllThatItShowsOfEachVideoFrame(double yaw, double pitch)
    {
        using Frame first = BoxRoom.Picture(4001, 2001, (_, _) => 0),
            second = BoxRoom.Picture(4001, 2001, (x, y) => 128 + ((x * 37 ^ y * 11) & 127));
        foreach (DisplayContent content in (DisplayContent[])[DisplayContent.Panorama(first),
            DisplayContent.Dome(first, 300), DisplayContent.Flat(first, 150)])
        {
            (content.Yaw, content.Pitch) = (yaw, pitch);
            using SoftwareDisplayRenderer running = new(Room), fresh = new(Room);
            for (int i = 0; i < 3; i++)
                running.Render(content);
            content.Show(second);
            foreach (Vec3 eye in (Vec3[])[default, Eyes[1]])
            {
                running.Eye = fresh.Eye = eye;
                Assert.All(running.Render(content).Zip(fresh.Render(content)),
                    pair => Assert.True(pair.First.Packed.Span.SequenceEqual(pair.Second.Packed.Span)));
            }
        }
    }

    [Fact]
    public void FramesAllocateNothing()
    {
        using Frame picture = BoxRoom.Picture(512, 256, (x, _) => x);
        Scene scene = new() { Nodes = { new Sphere { Radius = 1, Translation = new(2, 0, 4) } } };
        foreach (DisplayContent content in
            (DisplayContent[])[DisplayContent.Panorama(picture), DisplayContent.FromScene(scene)])
        {
            using var renderer = new SoftwareDisplayRenderer(Room, threads: 1);
            long before = 0;
            for (int i = 0; i < 12; i++)
            {
                before = i == 6 ? GC.GetAllocatedBytesForCurrentThread() : before;
                renderer.Eye = Eyes[i / 3 % 2];
                if (content.Scene is null)
                    content.Show(picture);
                renderer.Render(content);
            }

            Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        }
    }
}
