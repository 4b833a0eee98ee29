using System.Text;
using Overlens.Media.Files;

namespace Overlens.Media;

/// <summary>
/// An output that appears whole or not at all: it is written beside its place and renamed on <see cref="Commit"/>.
/// A device or a pipe is written directly, and a symbolic link stays one: its target is replaced.
/// </summary>
public sealed class PendingFile : IDisposable
{
    private const string StandardOutput = "-";

    private readonly string _name;
    private readonly string _target;
    private bool _pending;

    /// <summary>Checks that the output can be written, and makes an empty temporary file.</summary>
    /// <param name="path">Where the output belongs, or <c>-</c> for standard output.</param>
    /// <param name="inputs">Files that it must not replace, under any spelling.</param>
    /// <exception cref="InputException">The path is an input or a folder, or can't be written.</exception>
    public PendingFile(string path, params string[] inputs)
    {
        _name = path;
        if (path == StandardOutput)
        {
            (_target, TemporaryPath, IsDirect) = (path, path, true);
            return;
        }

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

    /// <summary>The path as it was given.</summary>
    internal string Name => _name;

    /// <summary>The file to write. It exists already; close it before <see cref="Commit"/>.</summary>
    internal string TemporaryPath { get; }

    /// <summary>Whether the output is a device or a pipe, which takes its bytes as they come.</summary>
    internal bool IsDirect { get; }

    /// <summary>Refuses outputs of which one would replace another. Null stands for one that is not wanted.</summary>
    /// <exception cref="InputException">Two paths lead to one file.</exception>
    public static void RequireDistinct(params IEnumerable<string?> paths)
    {
        string[] names = [.. paths.OfType<string>()];
        string[] real = Array.ConvertAll(names, RealPath.Of);
        if (names.Where((_, i) => real[..i].Any(other => RealPath.Same(real[i], other))).FirstOrDefault() is { } twice)
            throw new InputException($"Two outputs can't both be {twice}. Give each its own name.");
    }

    /// <summary>
    /// Removes every unfinished output of the process, videos and folders too. It is for a process that must end without
    /// unwinding, as after a second Ctrl-C: from then on, other threads that start or finish an output wait for ever.
    /// </summary>
    public static void AbandonAll() => Drafts.Abandon();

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

    /// <summary>An unbuffered stream whose errors name the output. Close it before <see cref="Commit"/>.</summary>
    public Stream OpenWrite() =>
        _name == StandardOutput ? OutputStream.Standard() : OutputStream.Open(TemporaryPath, FileMode.Open, _name);

    /// <summary>Writes the whole file as UTF-8.</summary>
    public void Write(string text)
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
