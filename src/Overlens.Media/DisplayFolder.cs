using Overlens.Displays;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Media.Files;
using Overlens.Media.Pictures;

namespace Overlens.Media;

/// <summary>
/// A display on disk: display.json, surface.obj, and each projector's NAME.points.pfm and NAME.blend.png.
/// </summary>
public static class DisplayFolder
{
    private const string IndexName = "display.json", SurfaceName = "surface.obj", PointsEnding = ".points.pfm",
        BlendEnding = ".blend.png";

    /// <summary>Uncompressed 16-bit RGBA with its framing, and room for an editor's profile and notes.</summary>
    private const long MostPngBytesPerPixel = 9, MostPngExtraBytes = 1 << 24;

    /// <summary>
    /// Reads a display. Its points and weights are those of the files, which may have been retouched.
    /// </summary>
    /// <param name="path">The folder.</param>
    /// <exception cref="InputException">
    /// A file is missing, damaged, of the wrong size or from a newer Overlens.
    /// </exception>
    public static Display Load(string path)
    {
        if (!File.Exists(Path.Join(path, IndexName)))
        {
            string fault = Directory.Exists(path) ? $"has no {IndexName}" : File.Exists(path) ? "is a file"
                : "does not exist";
            throw new InputException($"{path} {fault}. Give the folder that 'overlens display calibrate' wrote.");
        }

        Projector[] projectors =
            [.. DisplayFile.Load(Path.Join(path, IndexName)).Select(one => LoadProjector(path, one))];
        return new(SurfaceFile.Load(Path.Join(path, SurfaceName)), projectors)
        {
            Files = Array.ConvertAll(
                FileNames(projectors.Select(projector => projector.Name)), name => Path.GetFullPath(Find(path, name))),
        };
    }

    /// <summary>Writes a display. The files appear once all are written, and others in the folder stay.</summary>
    /// <param name="display">The display.</param>
    /// <param name="path">The folder, which is made if it is missing.</param>
    /// <exception cref="InputException">
    /// The folder can't be written, or a projector's name or lens can't be stored.
    /// </exception>
    /// <exception cref="IOException">Writing failed, as on a full disk.</exception>
    public static void Save(Display display, string path)
    {
        using var folder = new PendingFolder(path);
        Write(display, folder);
        folder.Commit();
    }

    /// <summary>The names of the files of a display with these projectors.</summary>
    internal static string[] FileNames(IEnumerable<string> projectors) =>
        [.. projectors.SelectMany(name => (string[])[name + PointsEnding, name + BlendEnding]), SurfaceName, IndexName];

    internal static void Write(Display display, PendingFolder folder)
    {
        if (Display.FaultInNames(display.Projectors.Select(projector => projector.Name)) is { } fault)
            throw new InputException($"Can't write {folder.Name}: {fault}");
        foreach (Projector projector in display.Projectors)
        {
            folder.Write(
                projector.Name + PointsEnding, stream => PfmFile.Write(stream, projector.Points, projector.Width));
            folder.Write(
                projector.Name + BlendEnding, stream => WeightPng.Write(stream, projector.Weights, projector.Width));
        }

        folder.Write(SurfaceName, SurfaceFile.Format(display.Surface));
        folder.Write(IndexName, DisplayFile.Format(display, Path.Join(folder.Name, IndexName)));
    }

    private static Projector LoadProjector(string folder, StoredProjector stored)
    {
        (string name, Lens lens, Pose projectorFromWorld, bool mirrored, bool hasLens) = stored;
        string pointsPath = Find(folder, name + PointsEnding);
        string blendPath = Find(folder, name + BlendEnding);
        using FileStream points = Open(pointsPath), blend = Open(blendPath);
        (int width, int height, bool littleEndian) = PfmFile.ReadHeader(points, pointsPath);
        RequireSize(pointsPath, width, height);
        var projector = new Projector(name, lens, projectorFromWorld) { IsMirrored = mirrored, HasLens = hasLens };
        PfmFile.ReadPoints(points, projector.Points, width, littleEndian);

        if (blend.Length > MostPngBytesPerPixel * width * height + MostPngExtraBytes)
            throw InputFile.Damaged(blendPath, "it is far longer than a picture of the projector's size");
        byte[] png = new byte[Math.Min(blend.Length, Array.MaxLength)];
        blend.ReadExactly(png);
        (uint across, uint down) = PngChunks.Size(png)
            ?? throw new InputException($"{blendPath} is not a PNG. Save it as a 16-bit grey PNG.");
        RequireSize(blendPath, across, down);
        WeightPng.Read(png, blendPath, projector.Weights, width);
        return projector;

        void RequireSize(string path, long x, long y)
        {
            if (x != lens.Width || y != lens.Height)
                throw new InputException(
                    $"{path} is {x}×{y}, but {IndexName} says {lens.Width}×{lens.Height}. "
                    + "Keep its size when you edit it, or calibrate again.");
        }
    }

    /// <summary>The path of a folder's file, with its accents in the form that they have on the disk.</summary>
    private static string Find(string folder, string file)
    {
        string path = Path.Join(folder, file), split = AccentedNames.Split(file);
        return File.Exists(path) || !Directory.Exists(folder)
            ? path
            : Directory.EnumerateFiles(folder)
                .FirstOrDefault(other => AccentedNames.Split(Path.GetFileName(other)) == split) ?? path;
    }

    /// <summary>Opening a pipe would wait for its writer.</summary>
    private static FileStream Open(string path) =>
        SpecialFile.Is(RealPath.Full(path))
            ? throw InputFile.Damaged(path, "it is not an ordinary file")
            : InputFile.Open(path);
}
