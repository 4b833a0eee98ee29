using System.Globalization;
using Overlens;
using Overlens.Geometry;

namespace Endoscope;

/// <summary>
/// A navigation system's log, at its own rate. Each line has the video's time in seconds, then the scope's rotation
/// (axis times radians) and translation (metres) in the patient's frame.
/// </summary>
internal sealed class PoseLog
{
    /// <summary>Seconds between two lines past which the system has lost sight of the scope.</summary>
    private const double LongestGap = 0.1;

    private readonly List<double> _times = [];
    private readonly List<Pose> _poses = [];

    public PoseLog(string path)
    {
        foreach ((int index, string line) in File.ReadLines(path).Index())
        {
            if (string.IsNullOrWhiteSpace(line) || line.StartsWith('#'))
                continue;
            double[] n = Array.ConvertAll(line.Split(','), NumberOrNaN);
            if (n.Length != 7 || !n.All(double.IsFinite) || (_times.Count > 0 && n[0] <= _times[^1]))
                throw new InputException($"Line {index + 1} of {path} must have seven numbers, and a later time.");
            _times.Add(n[0]);
            _poses.Add(new(new(n[1], n[2], n[3]), new(n[4], n[5], n[6])));
        }
    }

    /// <summary>The pose between the two nearest lines, or null where the log has none.</summary>
    public Pose? At(double time)
    {
        int found = _times.BinarySearch(time);
        if (found >= 0)
            return _poses[found];
        int after = ~found, before = after - 1;
        if (before < 0 || after == _times.Count || _times[after] - _times[before] > LongestGap)
            return null;

        double share = (time - _times[before]) / (_times[after] - _times[before]);
        Pose step = _poses[before].Inverse() * _poses[after];
        return _poses[before] * new Pose(step.Rotation * share, step.Translation * share);
    }

    private static double NumberOrNaN(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
}
