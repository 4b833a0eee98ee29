using System.Globalization;
using Overlens.Imaging;
using Overlens.Media.Files;
using Overlens.Pipeline;

namespace Overlens.Media.Pictures;

/// <summary>
/// Writes 000000.png, 000001.png, ... into a hidden folder and moves them into place at the end. They replace the
/// frames of an earlier run, all of them, and nothing else.
/// </summary>
internal sealed class FolderSink : FrameSink
{
    private readonly string _name;
    private readonly string _folder;
    private readonly string _staging;
    private readonly PictureEncoder _encoder = new(".png");
    private int _count;
    private bool _completed;
    private bool _holdsOldFrames;

    public FolderSink(string path, string[] inputs)
    {
        (_name, _folder) = (path, RealPath.Of(path));
        if (File.Exists(_folder))
            throw new InputException($"{path} is a file, not a folder. Choose another name for the output.");

        bool exists = Directory.Exists(_folder);
        if (exists && inputs.Select(RealPath.Of).Any(WouldReplace))
            throw OutputErrors.IsInput(path);

        _staging = OutputErrors.Preparing(path, _folder, () =>
        {
            if (exists)
                CountOldFrames();

            // Inside an existing folder, since that may be another disk or the only place we may write.
            string parent = exists ? _folder : Path.GetDirectoryName(_folder)!;
            return Directory.CreateDirectory(Drafts.NewPath(parent)).FullName;
        });
    }

    public override void Write(Frame frame)
    {
        string file = FrameName(_count), name = Path.Join(_name, file);
        using (Stream stream = OutputStream.Open(Path.Join(_staging, file), FileMode.Create, name))
            _encoder.Write(frame, stream, name);
        _count++;
    }

    public override void Complete()
    {
        if (_completed)
            return;
        if (_count == 0)
            throw OutputErrors.NoFrames(_name);
        try
        {
            if (Directory.Exists(_folder))
                Exchange();
            else
                Directory.Move(_staging, _folder);
            _completed = true;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw OutputErrors.WriteFailed(_name, e);
        }

        RemoveStaging();
    }

    protected override void Dispose(bool disposing)
    {
        _encoder.Dispose();
        RemoveStaging();
        base.Dispose(disposing);
    }

    private static string FrameName(int index) => index.ToString("D6", CultureInfo.InvariantCulture) + ".png";

    private static bool IsFrameName(string file) =>
        int.TryParse(Path.GetFileNameWithoutExtension(file), NumberStyles.None, CultureInfo.InvariantCulture, out int i)
        && RealPath.Same(file, FrameName(i));

    private bool WouldReplace(string input) => RealPath.Same(input, _folder)
        || (RealPath.Same(Path.GetDirectoryName(input), _folder) && IsFrameName(Path.GetFileName(input)));

    /// <summary>An earlier run leaves files numbered from zero without a gap. Other numbers are not ours.</summary>
    private int CountOldFrames()
    {
        int count = Directory.EnumerateFileSystemEntries(_folder).Count(e => IsFrameName(Path.GetFileName(e)));
        if (!Enumerable.Range(0, count).All(i => File.Exists(Path.Join(_folder, FrameName(i)))))
        {
            throw new InputException(
                $"{_name} holds numbered pictures that are not the frames of an earlier run, and new frames would "
                + "mix with them. Move them away, or choose another folder.");
        }

        return count;
    }

    /// <summary>Moves the old frames out and the new ones in, and all of them back if one move fails.</summary>
    private void Exchange()
    {
        using Lock.Scope uninterrupted = Drafts.Gate.EnterScope();
        string old = Directory.CreateDirectory(Path.Join(_staging, "old")).FullName;
        (string From, string To)[] moves =
            [.. Moves(_folder, old, CountOldFrames()), .. Moves(_staging, _folder, _count)];
        int done = 0;

        // If even the way back fails, the hidden folder has the only copy of some old frames and must stay.
        _holdsOldFrames = true;
        try
        {
            for (; done < moves.Length; done++)
                File.Move(moves[done].From, moves[done].To);
        }
        finally
        {
            for (int i = done - 1; done < moves.Length && i >= 0; i--)
                File.Move(moves[i].To, moves[i].From);
            _holdsOldFrames = false;
        }

        static IEnumerable<(string, string)> Moves(string from, string to, int count) =>
            Enumerable.Range(0, count).Select(FrameName).Select(file => (Path.Join(from, file), Path.Join(to, file)));
    }

    private void RemoveStaging()
    {
        if (!_holdsOldFrames && Directory.Exists(_staging))
            OutputErrors.CleaningUp(() => Directory.Delete(_staging, recursive: true));
    }
}
