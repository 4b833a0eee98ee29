using OpenCvSharp;
using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Peers;

namespace Overlens.Benchmarks;

/// <summary>
/// A 178° fisheye projector of 1080p that stands 1.4 m from the end of a room, with the viewer behind it.
/// </summary>
internal static class DisplayBenchmark
{
    private const int Width = 1920, Height = 1080;

    /// <summary>Rays along each side of a pixel of the reference.</summary>
    private const int Supersampling = 6;

    /// <summary>The grid has a line of one texel every so many.</summary>
    private const int GridPitch = 8;

    private static readonly Vec3 Place = new(0.1, 0.1, 1.6), Eye = new(-0.2, -0.1, 0.6);
    private static readonly Lens Fisheye = BoxRoom.Fisheye(Width, Height);

    public static void Run()
    {
        Display display = Room();
        Time(display, "a flat 1080p picture of 120°", PinholeLens.FromFieldOfView(Width, Height, 120),
            picture => DisplayContent.Flat(picture, 120));
        Time(display, "a 2048×1024 panorama", new PanoramaLens(2048, 1024), DisplayContent.Panorama);
        Time(display, "a 4096×2048 panorama", new PanoramaLens(4096, 2048), DisplayContent.Panorama);
        Time(display, "an 8192×4096 panorama", new PanoramaLens(8192, 4096), DisplayContent.Panorama);
    }

    public static void RunAliasing()
    {
        Display display = Room();
        Compare(display, new(4096, 2048));
        Compare(display, new(8192, 4096));
    }

    private static Display Room() => Display.Create(BoxRoom.Walls, [("fisheye", Fisheye, BoxRoom.At(Place))]);

    private static void Time(Display display, string name, Lens lens, Func<Frame, DisplayContent> interpret)
    {
        using Frame source = Grid(lens);
        using Mat picture = OpenCv.ToMat(source, 4), result = new();
        using Mat map = Map((x, y) => lens.Project(display.Projectors[0].PointAt(x, y) - Eye));
        Mat[] apart = map.Split();
        using SoftwareDisplayRenderer still = new(display) { Eye = Eye }, moving = new(display);
        DisplayContent content = interpret(source), video = interpret(source);
        Cv2.SetNumThreads(Environment.ProcessorCount);
        Race.Run(
            $"Warping and blending {name} for a 1080p fisheye projector, RGBA, all threads", items: 4, rounds: 8,
            new("OpenCV's remap, bilinear, no blending", _ => Cv2.Remap(picture, result, apart[0], apart[1])),
            new("Overlens, fixed eye", _ => still.Render(content)),
            new("Overlens, moving eye", i => Draw(moving, content, i)),
            new("Overlens, fixed eye, a new picture each time", _ => Draw(still, Shown(video, source), 0)),
            new("Overlens, moving eye, a new picture each time", i => Draw(moving, Shown(video, source), i)));

        static void Draw(DisplayRenderer renderer, DisplayContent content, int step)
        {
            renderer.Eye = Eye + new Vec3(0.01 * step, 0, 0);
            renderer.Render(content);
        }

        static DisplayContent Shown(DisplayContent content, Frame picture)
        {
            content.Show(picture);
            return content;
        }
    }

    private static void Compare(Display display, PanoramaLens lens)
    {
        using Frame grid = Grid(lens);
        var content = DisplayContent.Panorama(grid);
        using Mat picture = OpenCv.ToMat(grid, 4);
        Mat[] references = Supersampled(picture, lens);
        using Mat ours = Draw(display, content),
            plain = Remapped(picture, (x, y) => lens.Project(display.Projectors[0].PointAt(x, y) - Eye));
        double focal = Fisheye.Intrinsics.Fx;
        int side = 2 * (int)focal + 4;
        using Mat onePlane = ThreePasses(content, PinholeLens.FromFieldOfView(4096, 4096, 178), [default]);
        using Mat cube = ThreePasses(
            content, new PinholeLens(new(side, side, focal, focal, (side - 1) / 2.0, (side - 1) / 2.0)),
            [
                default, new(0, Math.PI / 2, 0), new(0, -Math.PI / 2, 0), new(Math.PI / 2, 0, 0),
                new(-Math.PI / 2, 0, 0),
            ]);

        Race.Heading(
            $"A fine grid in a {lens.Width}×{lens.Height} panorama at 178°: PSNR against "
            + $"{Supersampling * Supersampling} rays a pixel");
        Console.WriteLine($"  {"The reference takes the grid's lines as",-48}{"sharp",12}{"bilinear",12}");
        foreach ((string name, Mat result) in ((string, Mat)[])[
            ("Overlens, two passes", ours), ("Two passes with one bilinear tap", plain),
            ("Three passes, by five cube faces", cube), ("Three passes, by one plane of 4096×4096", onePlane)])
        {
            using Mat green = result.ExtractChannel(1);
            Console.WriteLine(
                $"  {name,-48}{Cv2.PSNR(green, references[0]),9:F1} dB{Cv2.PSNR(green, references[1]),9:F1} dB");
        }
    }

    /// <summary>
    /// Corrects for the walls as if the projector had pinholes, as well filtered as the real thing, and then for its
    /// lens.
    /// </summary>
    private static Mat ThreePasses(DisplayContent content, Lens pinhole, Vec3[] turns)
    {
        var result = new Mat(Height, Width, MatType.CV_8UC4, Scalar.All(0));
        foreach (Vec3 turn in turns)
        {
            Pose pose = new Pose(turn, Place).Inverse();
            using Mat view = Draw(Display.Create(BoxRoom.Walls, [("pinhole", pinhole, pose)]), content);
            using Mat part = Remapped(view, (x, y) => pinhole.Project(pose.Axes * Fisheye.Unproject(new(x, y))));
            using Mat alpha = part.ExtractChannel(3), whole = alpha.Threshold(254, 255, ThresholdTypes.Binary);
            part.CopyTo(result, whole);
        }

        return result;
    }

    /// <summary>
    /// The mean over each pixel of the grid itself, and of the softer one that lies between its texels.
    /// </summary>
    private static Mat[] Supersampled(Mat picture, Lens lens)
    {
        InterpolationFlags[] filters = [InterpolationFlags.Nearest, InterpolationFlags.Linear];
        Mat[] sums = [.. filters.Select(_ => new Mat(Height, Width, MatType.CV_32FC1, Scalar.All(0)))];
        using Mat green = picture.ExtractChannel(1), one = new(), none = new();
        for (int i = 0; i < Supersampling * Supersampling; i++)
        {
            Vec2 offset =
                new((i % Supersampling + 0.5) / Supersampling - 0.5, (i / Supersampling + 0.5) / Supersampling - 0.5);
            using Mat map =
                Map((x, y) => lens.Project(BoxRoom.Hit(Place, Fisheye.Unproject(new Vec2(x, y) + offset)) - Eye));
            foreach ((InterpolationFlags filter, Mat sum) in filters.Zip(sums))
            {
                Cv2.Remap(green, one, map, none, filter);
                Cv2.Add(sum, one, sum, dtype: (int)MatType.CV_32FC1);
            }
        }

        Array.ForEach(sums, sum => sum.ConvertTo(sum, MatType.CV_8UC1, 1.0 / (Supersampling * Supersampling)));
        return sums;
    }

    private static Frame Grid(Lens lens) =>
        BoxRoom.Picture(lens.Width, lens.Height, (x, y) => x % GridPitch == 0 || y % GridPitch == 0 ? 255 : 0);

    private static Mat Draw(Display display, DisplayContent content)
    {
        using var renderer = new SoftwareDisplayRenderer(display) { Eye = Eye };
        return OpenCv.ToMat(renderer.Render(content)[0], 4);
    }

    private static Mat Remapped(Mat picture, Func<int, int, Vec2> source)
    {
        using Mat map = Map(source), none = new();
        var result = new Mat();
        Cv2.Remap(picture, result, map, none);
        return result;
    }

    private static Mat Map(Func<int, int, Vec2> source)
    {
        const double Outside = 30_000;
        var map = new Mat(Height, Width, MatType.CV_32FC2);
        Parallel.For(0, Height, y =>
        {
            Span<Point2f> row = map.AsSpan<Point2f>().Slice(y * Width, Width);
            for (int x = 0; x < Width; x++)
                row[x] = source(x, y) is { Length: < Outside } place
                    ? new((float)place.X, (float)place.Y)
                    : new(-2, -2);
        });
        return map;
    }
}
