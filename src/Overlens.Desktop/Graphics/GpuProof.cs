using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.OpenGL;
using Overlens.Rendering;
using Overlens.Rendering.Software;
using Overlens.Scenes;
using Overlens.Styles;

namespace Overlens.Desktop;

/// <summary>Has the GPU and the processor draw the same small pictures, and compares them square by square.</summary>
internal static class GpuProof
{
    private const int Width = 192, Height = 128, Square = 16;

    /// <summary>
    /// Levels of 255 by which a square's bytes may differ on average. Mesa is within 3, and a GPU has its own places of
    /// samples and its own filtering. A driver that ignores depth or blending, or shifts a row, is off by 17 or more.
    /// </summary>
    private const double Tolerance = 7;

    /// <summary>Ends the trust if the GPU fails or draws something else.</summary>
    public static void Run(Func<string, nint> getProcAddress, Warp warp, GpuTrust trust)
    {
        if (trust.Try(() => Misdrawn(getProcAddress, warp)) is { } what)
            trust.End($"The GPU draws a test picture of {what} wrongly.");
    }

    private static string? Misdrawn(Func<string, nint> getProcAddress, Warp warp)
    {
        using Frame video = Video();
        using Renderer gpu = new GlRenderer(getProcAddress, warp), cpu = new SoftwareRenderer(threads: 1);
        Scene scene = Things(new(video));
        var intrinsics = new Intrinsics(Width, Height, Width, Width, Width / 2, Height / 2);
        return !Agree(new PinholeLens(intrinsics), scene, null) ? "objects"
            : !Agree(new BrownLens(intrinsics, -0.2, 0.05, 0, 0), scene, null) ? "objects through a lens"
            : !Agree(new PinholeLens(intrinsics), new(), new() { After = [new("mean"), new("gooch")] }) ? "filters"
            : !LooksAgree() ? "the camera's blur"
            : !DisplaysAgree(getProcAddress, video) ? "a projector"
            : null;

        bool LooksAgree()
        {
            (var draws, var rays) = (new DrawList(), new RayMap(new PinholeLens(intrinsics)));
            draws.Begin(rays.Lens);
            SceneWalk.Collect(new() { Nodes = { scene.Nodes[1], scene.Nodes[2] } }, draws);
            draws.Look.Set(blur: 1.5f, smear: new(5, 2), new(), time: 0);
            draws.End();
            using Frame expected = video.ConvertTo(video.Format), found = video.ConvertTo(video.Format);
            cpu.Render(draws, rays, expected);
            gpu.Render(draws, rays, found);
            return AreAlike(expected, found);
        }

        bool Agree(Lens lens, Scene shown, Style? style)
        {
            var rays = new RayMap(lens);
            using Frame expected = video.ConvertTo(video.Format), found = video.ConvertTo(video.Format);
            cpu.Render(shown, rays, expected, style);
            gpu.Render(shown, rays, found, style);
            return AreAlike(expected, found) && (style is not null || KeepsTheMiddle(video, found));
        }
    }

    private static bool DisplaysAgree(Func<string, nint> getProcAddress, Frame picture)
    {
        // From the middle of a cube, the projector lights one wall.
        var display = Display.Create(
            UnitMeshes.Cube, [("proof", PinholeLens.FromFieldOfView(Width / 3, Height / 2, 80), Pose.Identity)], 1);
        using DisplayRenderer gpu = new GlDisplayRenderer(getProcAddress, display),
            cpu = new SoftwareDisplayRenderer(display, threads: 1);
        var content = DisplayContent.Panorama(picture);
        return AreAlike(cpu.Render(content)[0], gpu.Render(content)[0]);
    }

    /// <summary>Slopes in every plane.</summary>
    private static Frame Video()
    {
        var video = new Frame(Width, Height, PixelFormat.I420);
        for (int plane = 0; plane < video.Format.PlaneCount; plane++)
        {
            for (int y = 0; y < video.Format.RowCount(plane, Height); y++)
            {
                Span<byte> row = video.Row(y, plane);
                for (int x = 0; x < row.Length; x++)
                    row[x] = (byte)(plane == 0 ? x / 3 + y * 3 / 2 : plane == 1 ? 80 + x : 160 - y);
            }
        }

        return video;
    }

    /// <summary>Light, a texture, depth, blending and glass, on both sides of a strip that stays clear.</summary>
    private static Scene Things(Texture texture) => new()
    {
        Nodes =
        {
            new Box
            {
                Size = new(0.16, 0.16, 0.16),
                Translation = new(-0.3, -0.12, 1),
                Material = new LitMaterial { Color = new(1, 1, 1), Texture = texture },
            },
            new Sphere
            {
                Radius = 0.13,
                Translation = new(-0.33, 0.02, 1.1),
                Material = new LitMaterial { Color = new(1, 0.2f, 0.1f) },
            },
            new Box
            {
                Size = new(0.2, 0.16, 0.02),
                Translation = new(0.28, 0.14, 0.9),
                Material = new UnlitMaterial { Color = new(0, 0.2f, 1), Opacity = 0.6 },
            },
            new Sphere { Radius = 0.12, Translation = new(0.3, -0.14, 1), Material = new GlassMaterial() },
        },
    };

    /// <summary>The strip between the things goes through the GPU with them, and must keep every bit.</summary>
    private static bool KeepsTheMiddle(Frame video, Frame drawn) => Enumerable.Range(0, Height).All(y =>
        video.Row(y).Slice((Width - Square) / 2, Square)
            .SequenceEqual(drawn.Row(y).Slice((Width - Square) / 2, Square)));

    private static bool AreAlike(Frame expected, Frame found)
    {
        using Frame a = expected.ConvertTo(PixelFormat.Rgb24), b = found.ConvertTo(PixelFormat.Rgb24);
        int across = a.Width / Square;
        int[] sums = new int[across * (a.Height / Square)];
        for (int y = 0; y < a.Height; y++)
        {
            ReadOnlySpan<byte> first = a.Row(y), second = b.Row(y);
            for (int i = 0; i < first.Length; i++)
                sums[y / Square * across + i / (3 * Square)] += Math.Abs(first[i] - second[i]);
        }

        return sums.Max() <= Tolerance * 3 * Square * Square;
    }
}
