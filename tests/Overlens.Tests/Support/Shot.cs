using OpenCvSharp;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Peers;

namespace Overlens.Tests.Support;

/// <summary>A printed marker: a picture whose middle <paramref name="Share"/> is the square that is tracked.</summary>
internal sealed record Print(Frame Picture, double Share)
{
    /// <summary>A marker as OpenCV draws it, with a white margin of so many cells and a border of so many.</summary>
    public static Print OpenCvMarker(string family, int id, double margin = 1, int border = 1)
    {
        const int Cell = 40;
        using var dictionary = OpenCv.Dictionary(family);
        using Mat plain = OpenCv.Draw(dictionary, id, Cell);
        int more = (border - 1) * Cell;
        using Mat marker = plain.CopyMakeBorder(more, more, more, more, BorderTypes.Constant, Scalar.Black);
        int pad = (int)Math.Round(margin * Cell);
        using Mat padded = marker.CopyMakeBorder(pad, pad, pad, pad, BorderTypes.Constant, Scalar.White);
        return new(OpenCv.ToFrame(padded), (double)marker.Width / padded.Width);
    }

    /// <summary>A tag as AprilTag draws it.</summary>
    public static Print AprilTag(string name, int id)
    {
        var family = new AprilTagFamily(name);
        return new(family.Draw(id), (double)family.WidthAtBorder / family.TotalWidth);
    }

    /// <summary>A copy with a grey painted wherever a test of the square's coordinates, 0 to 1, says so.</summary>
    public Print Painted(byte grey, Func<double, double, bool> where)
    {
        Frame copy = Picture.ConvertTo(PixelFormat.Gray8);
        double Place(int pixel) => ((pixel + 0.5) / copy.Width - 0.5) / Share + 0.5;
        for (int y = 0; y < copy.Height; y++)
        {
            for (int x = 0; x < copy.Width; x++)
                copy.Row(y)[x] = where(Place(x), Place(y)) ? grey : copy.Row(y)[x];
        }

        return this with { Picture = copy };
    }
}

/// <summary>A grey photograph of printed markers, made by ray tracing with 16 rays a pixel.</summary>
internal sealed class Shot(Lens lens, float ground = 110) : IDisposable
{
    public const double Size = 0.1;

    private const int Grid = 4;
    private const float Ink = 25, Paper = 220;

    public Mat Light { get; } = new(lens.Height, lens.Width, MatType.CV_32F, new Scalar(ground));

    public static Lens Webcam { get; } = new BrownLens(new(640, 480, 600, 600, 322, 237), -0.1, 0.05, 0.001, 0);

    /// <summary>
    /// The pose that shows a marker at a pixel, about so many pixels wide, turned and tilted by degrees.
    /// </summary>
    public static Pose At(Lens lens, double x, double y, double pixels, double turn = 20, double tilt = 25)
    {
        Vec3 ray = lens.Unproject(new(x, y));
        var facing = new Pose(Mat3.Facing(ray), ray * (Size * lens.Intrinsics.Fx / pixels));
        return facing * new Pose(new Vec3(double.DegreesToRadians(180 + tilt), 0, 0), default)
            * new Pose(new Vec3(0, 0, double.DegreesToRadians(turn)), default);
    }

    public static Quad Corners(Lens lens, Pose pose, double size = Size)
    {
        Vec2 Corner(int i) => lens.Project(pose * SquareView.CornerOfMarker(i, size));
        return new(Corner(0), Corner(1), Corner(2), Corner(3));
    }

    public static double WorstCorner(Quad found, Quad truth) =>
        Enumerable.Range(0, 4).Max(i => (found[i] - truth[i]).Length);

    /// <summary>Puts a print in the picture, and returns its true corners.</summary>
    /// <param name="print">The print.</param>
    /// <param name="pose">The pose of its four corners.</param>
    /// <param name="size">Its side.</param>
    /// <param name="curl">Share of the side by which it arches out between its left and right sides.</param>
    public Quad Add(Print print, Pose pose, double size = Size, double curl = 0)
    {
        double whole = size / print.Share;
        double pad = 3 + Math.Abs(curl) * size * lens.Intrinsics.Fx / pose.Translation.Z * 2;
        Vec2[] rim =
        [
            .. from i in Enumerable.Range(0, 81)
               select lens.Project(pose * new Vec3(whole * (i % 9 / 8.0 - 0.5), whole * (i / 9 / 8.0 - 0.5), 0)),
        ];
        Pose inverse = pose.Inverse();
        int side = print.Picture.Width, right = (int)Math.Min(lens.Width, rim.Max(p => p.X) + pad);
        byte[] texels = print.Picture.Packed.ToArray();
        Span<float> light = Light.AsSpan<float>();
        for (int y = (int)Math.Max(0, rim.Min(p => p.Y) - pad); y < Math.Min(lens.Height, rim.Max(p => p.Y) + pad); y++)
        {
            for (int x = (int)Math.Max(0, rim.Min(p => p.X) - pad); x < right; x++)
            {
                Vec2 center = OnPrint(x, y), byX = OnPrint(x + 0.5, y) - center, byY = OnPrint(x, y + 0.5) - center;
                float sum = 0, under = light[y * lens.Width + x];
                for (int i = 0; i < Grid * Grid; i++)
                {
                    // Every ray has a row and a column of its own, so upright edges are as exact as slanted ones.
                    Vec2 p = center + byX * ((i + 0.5) / 8 - 1) + byY * ((i % Grid * Grid + i / Grid + 0.5) / 8 - 1);
                    bool on = p.X >= 0 && p.Y >= 0 && p.X < side && p.Y < side;
                    sum += on ? float.Lerp(Ink, Paper, texels[(int)p.Y * side + (int)p.X] / 255f) : under;
                }

                light[y * lens.Width + x] = sum / (Grid * Grid);
            }
        }

        return Corners(lens, pose, size);

        Vec2 OnPrint(double x, double y)
        {
            Vec3 ray = inverse.Axes * lens.Unproject(new(x, y));
            Vec3 hit = inverse.Translation - ray * (inverse.Translation.Z / ray.Z);
            for (int i = 0; i < 12 && curl != 0; i++)
            {
                double height = curl * size * (1 - 4 * Math.Min(hit.X * hit.X, whole * whole / 2) / (size * size));
                hit = inverse.Translation - ray * ((inverse.Translation.Z - height) / ray.Z);
            }

            return new Vec2(0.5 + hit.X / whole, 0.5 - hit.Y / whole) * side;
        }
    }

    /// <summary>
    /// Moves each row sideways by some pixels, as a rolling shutter does, and with it a marker's corners.
    /// </summary>
    public Quad Shake(Quad corners, Func<double, double> shift)
    {
        Span<float> light = Light.AsSpan<float>();
        for (int y = 0; y < lens.Height; y++)
        {
            float[] row = light.Slice(y * lens.Width, lens.Width).ToArray();
            for (int x = 0; x < row.Length; x++)
            {
                double from = Math.Clamp(x - shift(y), 0, row.Length - 1.01);
                light[y * row.Length + x] = float.Lerp(row[(int)from], row[(int)from + 1], (float)(from % 1));
            }
        }

        Vec2 Moved(int i) => corners[i] + new Vec2(shift(corners[i].Y), 0);
        return new(Moved(0), Moved(1), Moved(2), Moved(3));
    }

    /// <summary>The picture after a blur of so many pixels and noise of so many grey levels.</summary>
    public Frame Develop(double blur = 0.7, double noise = 2, int seed = 1)
    {
        using Mat blurred = blur > 0 ? Light.GaussianBlur(default, blur) : Light.Clone();
        var frame = new Frame(lens.Width, lens.Height, PixelFormat.Gray8);
        var random = new Random(seed);
        Span<float> light = blurred.AsSpan<float>();
        Span<byte> pixels = frame.Packed.Span;
        for (int i = 0; i < pixels.Length; i++)
            pixels[i] = (byte)Math.Clamp(
                light[i] + noise * Math.Sqrt(6) * (random.NextDouble() - random.NextDouble()) + 0.5, 0, 255);
        return frame;
    }

    public void Dispose() => Light.Dispose();
}
