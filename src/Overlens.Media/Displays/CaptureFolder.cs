using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Media.Files;
using Overlens.Media.Pictures;

namespace Overlens.Media;

/// <summary>
/// Photographed patterns on disk: PROJECTOR/left and right for a stereo rig, or a folder for each pose of a target.
/// </summary>
internal sealed class CaptureFolder
{
    private readonly string _path;

    /// <param name="path">The folder.</param>
    /// <param name="output">The results' folder, which is no capture even if it lies among them.</param>
    public CaptureFolder(string path, string output)
    {
        _path = path;
        if (!Directory.Exists(path))
            throw new InputException(
                $"{path} {(File.Exists(path) ? "is a file" : "does not exist")}. Give the folder of captures.");
        Names =
        [
            .. Subfolders(path).Where(name => !RealPath.Same(RealPath.Of(Path.Join(path, name)), RealPath.Of(output))),
        ];
        if (Names.Length == 0)
        {
            throw new InputException(
                $"{path} holds no folders. A stereo rig's pictures go in PROJECTOR/left and PROJECTOR/right, "
                    + "and those of a target in a folder for each pose.");
        }
    }

    /// <summary>The projectors or the poses, in natural order.</summary>
    public string[] Names { get; }

    /// <summary>The pictures of all captures that were asked for.</summary>
    public List<string> Files { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Called before a picture is loaded, on any thread.</summary>
    public Action? Loading { get; set; }

    /// <summary>What one camera, "left" or "right", saw of a projector.</summary>
    public Capture OfCamera(string projector, string side)
    {
        string folder = Path.Join(_path, projector);
        return Open(
            Path.Join(folder, Subfolders(folder).FirstOrDefault(name => IsSide(name, side)) ?? throw new InputException(
                $"{folder} has no folder named {side}. With --rig, the pictures go in "
                + $"{Path.Join(_path, "PROJECTOR", side)}; one camera's need --target.")));
    }

    public Capture OfPose(string pose)
    {
        string folder = Path.Join(_path, pose);
        return Subfolders(folder).Any(name => IsSide(name, "left"))
            ? throw new InputException($"{folder} holds a stereo rig's pictures. Give --rig in place of --target.")
            : Open(folder);
    }

    private static bool IsSide(string name, string side) => name.Equals(side, StringComparison.OrdinalIgnoreCase);

    /// <summary>Without hidden ones, and the one that macOS adds to a zip file.</summary>
    private static IEnumerable<string> Subfolders(string folder) => new DirectoryInfo(folder).GetDirectories()
        .Where(entry => !entry.Attributes.HasFlag(FileAttributes.Hidden) && entry.Name is not (['.', ..] or "__MACOSX"))
        .Select(entry => entry.Name).Order(Comparer<string>.Create(NaturalOrder.Compare));

    private Capture Open(string folder)
    {
        (string[] pictures, string[] warnings) = PictureFolder.Scan(folder);
        Files.AddRange(pictures);
        Warnings.AddRange(warnings);

        // Patterns are compared with each other, so 16-bit ones share the scale of the white one, the last but one.
        Lazy<int> white = new(() =>
        {
            int level = WhiteLevel.Full;
            string brightest = pictures[Math.Max(0, pictures.Length - 2)];
            PictureDecoder.Load(brightest, value => level = WhiteLevel.Fitted(value)).Dispose();
            return level;
        });
        return new(folder, [.. pictures.Select(picture => Path.GetFileName(picture))], i =>
        {
            Loading?.Invoke();
            return PictureDecoder.Load(pictures[i], _ => white.Value);
        });
    }
}
