using Overlens.Imaging;
using Overlens.Media.Files;
using Overlens.Media.Pictures;
using Overlens.Tracking;

namespace Overlens.Media;

/// <summary>
/// Reads the depth that goes with a video: one 16-bit grey PNG or PGM for all frames, or a folder with one for each.
/// A value is a distance along z, and 0 is unknown.
/// </summary>
public sealed class DepthReader
{
    private const long MostBytes = 2L * DepthFrame.MaxSide * DepthFrame.MaxSide + (1 << 20);

    /// <summary>Metres: a picture whose middle distance is outside these has another unit.</summary>
    private const double Nearest = 0.005, Farthest = 200;

    private readonly string _path;
    private readonly string[] _files;
    private readonly double _unit;
    private readonly bool _isFolder;
    private DepthFrame? _depth;
    private int _count, _compared, _disagreeing;
    private (double Depth, double Marker) _example;

    /// <summary>Opens a file or a folder.</summary>
    /// <param name="path">Its path.</param>
    /// <param name="unit">The metres that a value of 1 stands for.</param>
    /// <exception cref="InputException">It can't be read.</exception>
    public DepthReader(string path, double unit = 0.001)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(unit);
        (_path, _unit, _isFolder) = (path, unit, Directory.Exists(path));
        _files = _isFolder ? PictureFolder.Scan(path).Pictures : [path];
        Load(_files[0]);
    }

    /// <summary>The files that it reads.</summary>
    public IReadOnlyList<string> Files => _files;

    /// <summary>The next frame's depth. It is good until the next call.</summary>
    /// <exception cref="InputException">There is none left, or it can't be used.</exception>
    public DepthFrame Read()
    {
        if (_isFolder && _count == _files.Length)
            throw WrongCount("more");
        if (_isFolder && _count > 0)
            Load(_files[_count]);
        _count++;
        return _depth!;
    }

    /// <summary>Checks, after the last frame, that every picture was used.</summary>
    /// <returns>A warning if the markers were not where the depth says, or null.</returns>
    /// <exception cref="InputException">There are more pictures than frames.</exception>
    public string? Complete() => _isFolder && _count < _files.Length ? throw WrongCount($"{_count}")
        : 2 * _disagreeing > _compared ? Disagreement : null;

    private string Disagreement => FormattableString.Invariant(
        $"'{_path}' puts a marker {_example.Depth:G3} m away, and its pose {_example.Marker:G3} m. ")
        + "Check --depth-unit, --size and the camera file.";

    /// <summary>Compares the last depth with the distances of the markers that were seen in its frame.</summary>
    /// <exception cref="InputException">They differ so much that the unit must be wrong.</exception>
    public void Check(ReadOnlySpan<Marker> markers, Frame frame)
    {
        const double Doubtful = 1.15, Wrong = 8;
        foreach (ref readonly Marker marker in markers)
        {
            Geometry.Vec2 middle =
                (marker.Corners[0] + marker.Corners[1] + marker.Corners[2] + marker.Corners[3]) * 0.25;
            (double x, double y) = (middle.X * _depth!.Width / frame.Width, middle.Y * _depth.Height / frame.Height);
            if (marker.IsHeld || marker.IsInferred || !(x >= 0 && y >= 0 && x < _depth.Width && y < _depth.Height)
                || _depth.Metres[(int)y * _depth.Width + (int)x] is not (> 0 and var found))
                continue;
            double own = marker.CameraFromMarker.Translation.Z, ratio = Math.Max(found / own, own / found);
            if (ratio > Doubtful)
                (_disagreeing, _example) = (_disagreeing + 1, (found, own));
            if (_compared++ == 0 && ratio > Wrong)
                throw new InputException(Disagreement);
        }
    }

    private InputException WrongCount(string frames) => new(
        $"The folder {_path} has {_files.Length} depth picture{(_files.Length == 1 ? "" : "s")}, and the video has "
        + $"{frames} frames. Give one for each frame, or cut the video to match.");

    private void Load(string name)
    {
        byte[] file;
        using (FileStream stream = InputFile.Open(name))
        {
            file = stream.CanSeek && stream.Length <= MostBytes
                ? new byte[stream.Length]
                : throw new InputException($"{name} is too large for a depth picture, or is not a file.");
            stream.ReadExactly(file);
        }

        if (PngChunks.Size(file) is var (width, height) && PngChunks.Find(file, "IHDR"u8) is [.., 16, 0, _, _, _])
        {
            DepthFrame depth = PngChunks.IsTooShort(file) ? throw InputFile.CutOff(name) : Make(width, height);
            DeepPng.Read(file, name, depth.Width, depth.Height, (i, value) => depth.Metres[i] = value[0]);
        }
        else if (NetpbmDecoder.DecodeDepth(file, name, Make) is null)
        {
            throw new InputException(
                $"{name} is not a depth picture. Give a 16-bit grey PNG or PGM of distances, not a coloured view of "
                    + "them.");
        }

        (double logs, int known) = (0, 0);
        foreach (ref float metres in _depth!.Metres)
        {
            // Some cameras mark what they don't know with the largest value.
            metres = metres == ushort.MaxValue ? 0 : (float)(metres * _unit);
            (logs, known) = metres > 0 ? (logs + float.ILogB(metres) + 0.5, known + 1) : (logs, known);
        }

        if (Math.Pow(2, logs / known) is var usual and (< Nearest or > Farthest))
        {
            throw new InputException(FormattableString.Invariant($"{name} puts things about {usual:G2} m away. ")
                + "Say with --depth-unit what its values count.");
        }

        DepthFrame Make(long across, long down)
        {
            if (Math.Min(across, down) < 2 || Math.Max(across, down) > DepthFrame.MaxSide)
                throw new InputException(
                    $"{name} is {across}×{down}. A depth picture has 2 to {DepthFrame.MaxSide} pixels a side.");
            if ((_depth?.Width, _depth?.Height) != (across, down))
                _depth = new((int)across, (int)down);
            _depth!.File = name;
            return _depth;
        }
    }
}
