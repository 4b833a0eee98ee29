using Overlens.Displays;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Media;

/// <summary>
/// Writes a display's warps and blends for other programs. Files appear whole or not at all, and never replace those
/// that the display was loaded from.
/// </summary>
/// <param name="display">The display.</param>
public sealed class DisplayExporter(Display display)
{
    /// <summary>Where the viewer is, in the display's world.</summary>
    public Vec3 Eye
    {
        get;
        init => field = value.IsFinite
            ? value
            : throw new ArgumentOutOfRangeException(nameof(value), "The eye must be finite.");
    }

    /// <summary>The projectors' gamma, which the blend weights are encoded with; 2.2 by default.</summary>
    public double Gamma
    {
        get;
        init => field = value is > 0 and < double.PositiveInfinity
            ? value
            : throw new ArgumentOutOfRangeException(nameof(value), "The gamma must be positive.");
    } = new BlendOptions().Gamma;

    /// <summary>Writes MPCDI, which has every pixel's point in space and so serves any content.</summary>
    /// <param name="path">The file.</param>
    /// <param name="cancellation">Keeps the file from being put in place.</param>
    /// <exception cref="InputException">The file can't be written, or is one of the display's.</exception>
    /// <exception cref="IOException">Writing failed, as on a full disk.</exception>
    public void SaveMpcdi(string path, CancellationToken cancellation = default)
    {
        using var file = new PendingFile(path, display.Files);
        using (Stream stream = file.OpenWrite())
            MpcdiFile.Write(stream, display, Eye, Gamma);
        cancellation.ThrowIfCancellationRequested();
        file.Commit();
    }

    /// <summary>Writes Paul Bourke's warp mesh for each projector, for one kind of picture.</summary>
    /// <param name="path">The file. Several projectors' get -NAME before the extension.</param>
    /// <param name="layout">What the player is given; by default a fulldome master.</param>
    /// <param name="size">
    /// That picture's size, of which only the shape counts: by default 16:9 if it is flat, and otherwise square.
    /// </param>
    /// <param name="warn">Hears of each projector that shows nothing, or a panorama's seam.</param>
    /// <param name="cancellation">Keeps the files from being put in place.</param>
    /// <returns>The files, in the projectors' order.</returns>
    /// <exception cref="InputException">
    /// No projector would show the picture, the layout's field doesn't suit it, or a file can't be written.
    /// </exception>
    /// <exception cref="IOException">Writing failed, as on a full disk.</exception>
    public IReadOnlyList<string> SaveBourke(
        string path, PictureLayout? layout = null, (int Width, int Height)? size = null, Action<string>? warn = null,
        CancellationToken cancellation = default)
    {
        string[] paths = MeshPaths(path);
        BourkeMesh[] meshes = Meshes(layout ?? new(), size);
        List<PendingFile> files = [];
        try
        {
            foreach ((BourkeMesh mesh, Projector projector, string name) in meshes.Zip(display.Projectors, paths))
            {
                files.Add(new(name, display.Files));
                files[^1].Write(mesh.Format());
                if (mesh.IsEmpty)
                    warn?.Invoke($"Projector {projector.Name} shows none of the picture.");
                if (mesh.CrossesSeam)
                    warn?.Invoke(
                        $"Projector {projector.Name} lights the line where the panorama's ends meet, which a mesh "
                        + "leaves black. Move it with --yaw, or use a dome master.");
            }

            cancellation.ThrowIfCancellationRequested();
            files.ForEach(file => file.Commit());
            return paths;
        }
        finally
        {
            files.ForEach(file => file.Dispose());
        }
    }

    private string[] MeshPaths(string path)
    {
        string[] names = [.. display.Projectors.Select(projector => projector.Name)];
        if (names.Length == 1)
            return [path];
        if (path == "-" || Path.GetFileName(path).Length == 0)
            throw new InputException($"Several meshes can't be named after '{path}'. Give a name such as room.data.");
        return Display.FaultInNames(names) is { } fault
            ? throw new InputException($"Can't write {path}: {fault}")
            : Array.ConvertAll(names, name => $"{Path.ChangeExtension(path, null)}-{name}{Path.GetExtension(path)}");
    }

    private BourkeMesh[] Meshes(PictureLayout layout, (int Width, int Height)? size)
    {
        (int width, int height) = size ?? (layout.Projection == PictureProjection.Flat ? (1920, 1080) : (4096, 4096));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Math.Min(width, height), nameof(size));
        (Lens picture, Mat3 axes) = layout.ToLens(width, height, "The player's picture");
        var pictureFromWorld = new Pose(axes, -(axes * Eye));
        BourkeMesh[] meshes =
            [.. display.Projectors.Select(projector => new BourkeMesh(projector, picture, pictureFromWorld, Gamma))];
        return meshes.All(mesh => mesh.IsEmpty)
            ? throw new InputException(
                "No projector would show any of the picture. Check --eye, --projection and --pitch.")
            : meshes;
    }
}
