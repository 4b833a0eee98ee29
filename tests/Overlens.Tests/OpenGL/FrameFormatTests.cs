using System.Numerics;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Rendering;
using Overlens.Scenes;

namespace Overlens.Tests.OpenGL;

public class FrameFormatTests
{
    public static TheoryData<PixelFormat> Formats => [.. Enum.GetValues<PixelFormat>()];

    /// <summary>
    /// One renderer goes through sizes and encodings, on padded rows of noise that is translucent where it can be.
    /// </summary>
    [Theory]
    [MemberData(nameof(Formats))]
    public void TheBytesAreThoseOfTheCpuRenderer(PixelFormat format)
    {
        // The veil runs off the picture's right and bottom, and its sides keep clear of every sample.
        var draws = new DrawList();
        using var cpu = Renderers.Open("cpu");
        using var gl = Renderers.Open("gl");
        foreach ((int width, int height, int padding) in new[] { (1, 1, 0), (37, 23, 5), (70, 12, 12), (3, 41, 1) })
        {
            draws.Begin();
            draws.Add(
                draws.Top, UnitMeshes.Square, Studio.Unlit(0.9f, 0.5f, 0.1f, 0.6f),
                Matrix4x4.CreateScale(100) * Matrix4x4.CreateTranslation(49.75f, 49.5f, 100));
            draws.End();
            var rays = new RayMap(new PinholeLens(new(width, height, 100, 100, width / 2, height / 2)));
            foreach (YuvEncoding encoding in Enum.GetValues<YuvEncoding>())
            {
                byte[] before = Draw(null), expected = Draw(cpu.Renderer), found = Draw(gl.Renderer);
                Assert.NotEqual(before, expected);
                int stride = format.RowBytes(0, width) + padding;
                Assert.Equal(before[..(height / 2 * stride)], found[..(height / 2 * stride)]);
                for (int i = 0; i < found.Length; i++)
                    Assert.True(
                        Difference(i) <= (format is PixelFormat.Rgba or PixelFormat.Bgra ? 2 : 1),
                        $"Byte {i} at {width}×{height} in {encoding}.");

                int Difference(int i)
                {
                    if (format != PixelFormat.Rgb565 || i % stride >= 2 * width)
                        return Math.Abs(expected[i] - found[i]);
                    (int a, int b) = (BitConverter.ToUInt16(expected, i - i % stride % 2),
                        BitConverter.ToUInt16(found, i - i % stride % 2));
                    return ((int[])[(a >> 11) - (b >> 11), (a >> 5 & 63) - (b >> 5 & 63), (a & 31) - (b & 31)])
                        .Max(Math.Abs);
                }

                byte[] Draw(Renderer? renderer)
                {
                    int size = (format.RowBytes(0, width + 1) + padding) * height;
                    byte[] bytes = new byte[format == PixelFormat.Rgb565
                        ? (2 * width + padding) * height
                        : format.PlaneCount * size];
                    new Random(4).NextBytes(bytes);
                    using Frame frame = Frame.Wrap(width, height, format,
                        [
                            .. Enumerable.Range(0, format.PlaneCount)
                                .Select(p =>
                                    new Overlens.Imaging.Plane(
                                        bytes.AsMemory(p * size), format.RowBytes(p, width) + padding)),
                        ]);
                    frame.Encoding = encoding;
                    renderer?.Render(draws, rays, frame);
                    return bytes;
                }
            }
        }
    }
}
