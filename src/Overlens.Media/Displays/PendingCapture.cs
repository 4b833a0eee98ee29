using System.Globalization;
using Overlens.Imaging;
using Overlens.Media.Files;

namespace Overlens.Media;

/// <summary>
/// The pictures of one projector or one pose. Their folder appears whole or not at all, and replaces nothing.
/// </summary>
internal sealed class PendingCapture : IDisposable
{
    private readonly PendingFolder _captures;
    private readonly string _staging, _target;
    private readonly string[] _folders;

    /// <param name="captures">The folder of all captures, which is made if it is missing.</param>
    /// <param name="name">The projector or the pose.</param>
    /// <param name="stereo">Whether there is a left and a right camera, and not a single one.</param>
    public PendingCapture(string captures, string name, bool stereo)
    {
        _target = Path.Join(captures, name);
        RequireNew(_target);
        _captures = new(captures);
        _staging = Drafts.NewPath(RealPath.Of(captures));
        _folders = stereo ? [Path.Join(_staging, "left"), Path.Join(_staging, "right")] : [_staging];
        foreach (string folder in _folders)
            OutputErrors.Preparing(_target, _staging, () => Directory.CreateDirectory(folder).FullName);
    }

    public static void RequireNew(string path)
    {
        if (Path.Exists(path))
            throw new InputException(
                $"{path} exists already, and a capture never replaces another. Move it away, or choose another name.");
    }

    /// <summary>Writes the picture of a pattern from camera 0, the left or only one, or from camera 1.</summary>
    public void Write(int pattern, int camera, Frame picture) =>
        ImageFile.Save(
            picture, Path.Join(_folders[camera], pattern.ToString("D2", CultureInfo.InvariantCulture) + ".png"));

    public void Commit()
    {
        RequireNew(_target);
        Directory.Move(_staging, _target);
        _captures.Commit();
    }

    public void Dispose()
    {
        OutputErrors.CleaningUp(() => Directory.Delete(_staging, recursive: true));
        _captures.Dispose();
    }
}
