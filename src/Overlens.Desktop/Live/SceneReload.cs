using Overlens.Media.Files;
using Overlens.Scenes;

namespace Overlens.Desktop;

/// <summary>
/// Loads a scene again when its file, or one that it names, has changed. It asks for the files' times, which works
/// with editors that save by renaming and on network drives, where a watcher is not told.
/// </summary>
internal sealed class SceneReload
{
    /// <summary>
    /// Seconds between looks. A change must last from one to the next, so a half-written file is not read.
    /// </summary>
    public const double Interval = 0.2;

    private readonly Func<Scene> _load;
    private readonly Action<Scene> _adopt;
    private Stamp[] _loaded, _seen;
    private double _due;

    /// <param name="scene">The scene as it is now.</param>
    /// <param name="load">Reads it afresh.</param>
    /// <param name="adopt">Puts a new scene to use, or refuses it as <paramref name="load"/> may.</param>
    public SceneReload(Scene scene, Func<Scene> load, Action<Scene> adopt)
    {
        (_load, _adopt) = (load, adopt);
        _loaded = _seen = [.. scene.Files.Select(Stamp.Of)];
    }

    /// <summary>What is wrong with the files as they are now; null if the scene in use is theirs.</summary>
    public string? Mistake { get; private set; }

    /// <summary>Looks at the files if it is time to, by a clock in seconds. True if a new scene was adopted.</summary>
    public bool Check(double time)
    {
        if (time < _due || _loaded.Length == 0)
            return false;
        (Stamp[] before, _due) = (_seen, time + Interval);
        _seen = Array.ConvertAll(before, stamp => Stamp.Of(stamp.Path));
        if (!_seen.SequenceEqual(before) || _seen.SequenceEqual(_loaded))
            return false;
        _loaded = _seen;
        try
        {
            Scene scene = _load();
            _adopt(scene);

            // Known files keep their stamps from before the load, so that a save during it is not missed.
            Dictionary<string, Stamp> known = _seen.ToDictionary(stamp => stamp.Path);
            _loaded = _seen =
                [.. scene.Files.Select(path => known.TryGetValue(path, out Stamp stamp) ? stamp : Stamp.Of(path))];
            Mistake = null;
            return true;
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            Mistake = error.Message;
            return false;
        }
    }

    private readonly record struct Stamp(string Path, DateTime Written = default, long Length = -1)
    {
        public static Stamp Of(string path)
        {
            try
            {
                // A link's own time says nothing about the file behind it.
                var file = new FileInfo(RealPath.Of(RealPath.Full(path)));
                return file.Exists ? new(path, file.LastWriteTimeUtc, file.Length) : new(path);
            }
            catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
            {
                return new(path);
            }
        }
    }
}
