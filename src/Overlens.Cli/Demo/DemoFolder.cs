using Overlens.Media;

namespace Overlens.Cli.Demo;

/// <summary>The demo's files, gathered out of sight and moved into the user's folder when all are made.</summary>
internal sealed class DemoFolder : IDisposable
{
    private static readonly string[] FixedFiles = ["scene.json", "room.json", "index.html"];

    private readonly string _target, _staging;
    private readonly bool _created;

    public DemoFolder(string target)
    {
        _target = target;
        if (File.Exists(target))
            throw new InputException($"'{target}' is a file. Give the demo a folder.");

        // Its frames show that the demo made the folder, whose camera file and clips it may then replace.
        if (Directory.Exists(target) && !File.Exists(Path.Combine(target, "frames", "before-0.jpg"))
            && Directory.EnumerateFileSystemEntries(target).Select(Path.GetFileNameWithoutExtension)
                .FirstOrDefault(
                    name => name is "camera" or "scene" or "index" or "postcard" or "room" or "footage" or "augmented")
                        is { } taken)
        {
            throw new InputException(
                $"'{target}' has a file named {taken} that the demo would replace. Give it another folder.");
        }

        _created = !Directory.Exists(target);
        Interruption.Scratch = _staging = Path.Combine(target, $".overlens-{Guid.NewGuid():N}");
        Directory.CreateDirectory(Path.Combine(_staging, "frames"));
        try
        {
            Array.ForEach(FixedFiles, Copy);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string this[string name] => Path.Combine(_staging, name);

    public void Commit()
    {
        Directory.CreateDirectory(Path.Combine(_target, "frames"));
        foreach (string file in Directory.GetFiles(_staging, "*", SearchOption.AllDirectories))
            File.Move(file, Path.Combine(_target, Path.GetRelativePath(_staging, file)), overwrite: true);
    }

    public void Dispose()
    {
        Directory.Delete(_staging, recursive: true);
        if (_created && !Directory.EnumerateFileSystemEntries(_target).Any())
            Directory.Delete(_target);
    }

    private void Copy(string name)
    {
        // The user is invited to change the scene, so theirs is kept and used.
        string theirs = Path.Combine(_target, name);
        using Stream content = name == "scene.json" && File.Exists(theirs)
            ? File.OpenRead(theirs)
            : typeof(DemoFolder).Assembly.GetManifestResourceStream(name)!;
        try
        {
            using var file = new PendingFile(this[name]);
            using (Stream stream = file.OpenWrite())
                content.CopyTo(stream);
            file.Commit();
        }
        catch (IOException error)
        {
            throw new IOException(error.Message.Replace(_staging, _target, StringComparison.Ordinal), error);
        }
    }
}
