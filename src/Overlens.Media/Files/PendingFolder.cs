namespace Overlens.Media.Files;

/// <summary>Files of one folder that appear together, once all are written. What else is in the folder stays.</summary>
internal sealed class PendingFolder : IDisposable
{
    private readonly Dictionary<string, PendingFile> _files = [];
    private readonly string[] _inputs;
    private bool _isNew;

    /// <summary>Makes the folder if it is missing; it goes again unless committed.</summary>
    /// <param name="path">The folder.</param>
    /// <param name="inputs">Files that must not be replaced.</param>
    public PendingFolder(string path, params string[] inputs)
    {
        (Name, _inputs) = (path, inputs);
        string full = Path.TrimEndingDirectorySeparator(RealPath.Of(path));
        if (File.Exists(full))
            throw new InputException($"{path} is a file, not a folder. Choose another name for the output.");
        _isNew = !Directory.Exists(full);
        OutputErrors.Preparing(path, full, () => Directory.CreateDirectory(full).FullName);
    }

    public string Name { get; }

    /// <summary>Checks that a file can be written, which is worth knowing before long work.</summary>
    public PendingFile Reserve(string file) =>
        _files.TryGetValue(file, out PendingFile? pending)
            ? pending
            : _files[file] = new(Path.Join(Name, file), _inputs);

    public void Write(string file, Action<Stream> write)
    {
        using Stream stream = Reserve(file).OpenWrite();
        write(stream);
    }

    public void Write(string file, string text) => Reserve(file).Write(text);

    public void Commit()
    {
        using Lock.Scope uninterrupted = Drafts.Gate.EnterScope();
        foreach (PendingFile file in _files.Values)
            file.Commit();
        _isNew = false;
    }

    public void Dispose()
    {
        foreach (PendingFile file in _files.Values)
            file.Dispose();
        if (_isNew)
            OutputErrors.CleaningUp(() => Directory.Delete(Name));
    }
}
