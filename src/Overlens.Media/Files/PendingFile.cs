using System.Text;

namespace Overlens.Media.Files;

/// <summary>
/// An output that appears whole or not at all: it is written beside its place and renamed on <see cref="Commit"/>.
/// A device or a pipe is written directly, and a symbolic link stays one: its target is replaced.
/// </summary>
internal sealed class PendingFile : IDisposable
{
    private readonly string _name;
    private readonly string _target;
    private bool _pending;

    /// <summary>Checks that the output can be written, and makes an empty temporary file.</summary>
    /// <param name="path">Where the output belongs.</param>
    /// <param name="inputs">Files that it must not replace, under any spelling.</param>
    /// <exception cref="InputException">The path is an input or a folder, or can't be written.</exception>
    public PendingFile(string path, params string[] inputs)
    {
        _name = path;
        string full = RealPath.Full(path);
        if (Directory.Exists(full) || Path.EndsInDirectorySeparator(full))
            throw new InputException($"{path} is a folder. Give the name of a file to write.");

        _target = RealPath.Of(full);
        if (File.Exists(_target) && inputs.Any(input => RealPath.Same(RealPath.Of(input), _target)))
            throw OutputErrors.IsInput(path);

        IsDirect = SpecialFile.Is(full);
        if (IsDirect)
        {
            TemporaryPath = full;
            return;
        }

        TemporaryPath = OutputErrors.Preparing(path, _target, () =>
        {
            string temporary = Drafts.NewPath(Path.GetDirectoryName(_target)!) + Path.GetExtension(full);
            File.OpenHandle(temporary, FileMode.CreateNew, FileAccess.Write).Dispose();
            return temporary;
        });
        _pending = true;
    }

    /// <summary>The file to write. It exists already; close it before <see cref="Commit"/>.</summary>
    public string TemporaryPath { get; }

    /// <summary>Whether the output is a device or a pipe, which takes its bytes as they come.</summary>
    internal bool IsDirect { get; }

    /// <summary>Puts the file in place, over any older one, whose permissions it takes.</summary>
    public void Commit()
    {
        if (!_pending)
            return;
        try
        {
            if (!OperatingSystem.IsWindows() && File.Exists(_target))
                KeepPermissions();
            File.Move(TemporaryPath, _target, overwrite: true);
            _pending = false;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw OutputErrors.WriteFailed(_name, e);
        }
    }

    /// <summary>Removes the temporary file unless it was committed.</summary>
    public void Dispose()
    {
        if (_pending)
            OutputErrors.CleaningUp(() => File.Delete(TemporaryPath));
        _pending = false;
    }

    internal Stream OpenWrite() => OutputStream.Open(TemporaryPath, FileMode.Open, _name);

    /// <summary>Writes the whole file as UTF-8.</summary>
    internal void Write(string text)
    {
        using Stream stream = OpenWrite();
        stream.Write(Encoding.UTF8.GetBytes(text));
    }

    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    private void KeepPermissions()
    {
        // Some file systems refuse the change, so it is made only where there is one.
        UnixFileMode mode = File.GetUnixFileMode(_target);
        if (mode != File.GetUnixFileMode(TemporaryPath))
            File.SetUnixFileMode(TemporaryPath, mode);
    }
}
