using System.Buffers.Binary;
using System.Diagnostics;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Media;
using Overlens.Tracking;

namespace Overlens.Tests.Media.Printing;

/// <summary>A printed page as a scanner would see it. Poppler draws a PDF, and FFmpeg's librsvg an SVG.</summary>
internal sealed record Scan(Frame Picture, double PixelsPerMetre) : IDisposable
{
    private const double MetresPerInch = 0.0254;

    public static Scan Of(string path, int page = 1)
    {
        switch (Path.GetExtension(path))
        {
            case ".pdf":
                Run("pdftoppm", "-r", "150", "-gray", "-f", $"{page}", "-singlefile", path, path);
                return new(ImageFile.Load(path + ".pgm"), 150 / MetresPerInch);
            case ".svg":
                // The width that the file states is the only tie between its pixels and metres.
                var root = System.Xml.Linq.XElement.Load(path);
                int[] sides = [.. ((string[])["width", "height"])
                    .Select(side =>
                        (int)Math.Round(6000 * Overlens.Formats.Length.Parse(root.Attribute(side)!.Value)))];
                Run("ffmpeg", "-v", "error", "-width", $"{sides[0]}", "-height", $"{sides[1]}", "-keep_ar", "0", "-i",
                    path, "-y", path + ".pgm");
                return new(ImageFile.Load(path + ".pgm"), 6000);
            default:
                byte[] png = File.ReadAllBytes(path);
                return new(ImageFile.Load(path),
                    BinaryPrimitives.ReadUInt32BigEndian(png.AsSpan(png.AsSpan().IndexOf("pHYs"u8) + 4)));
        }
    }

    public static string Run(string program, params string[] arguments) =>
        Tool.Run(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        }).Succeeded().Output;

    public Marker[] Track(Trackable markers, bool inverted = false)
    {
        using var tracker =
            new Tracker(null, [new(markers)], new() { Independent = true, WhiteOnBlack = inverted, Threads = 1 });
        return tracker.Track(Picture).ToArray();
    }

    /// <summary>Checks that a marker is upright and has its size in metres to 0.2%.</summary>
    public void AssertUpright(Marker marker, double size)
    {
        Vec2[] sides = [new(size, 0), new(0, size), new(-size, 0), new(0, -size)];
        for (int i = 0; i < 4; i++)
            Assert.InRange(
                ((marker.Corners[i + 1] - marker.Corners[i]) * (1 / PixelsPerMetre) - sides[i]).Length / size, 0,
                0.002);
    }

    public void Dispose() => Picture.Dispose();
}
