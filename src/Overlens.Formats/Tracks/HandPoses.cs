using Overlens.Geometry;

namespace Overlens.Formats;

/// <summary>What a tracker or a robot logged of a camera's carrier: one pose for each picture.</summary>
public sealed class HandPoses
{
    private readonly List<string> _files = [];

    private HandPoses(string hand, string? basePoses, double unit)
    {
        (Name, Unit, HasBase) = (hand, unit, basePoses is not null);
        List<Pose?> hands = MatrixLog.Load(hand, unit, _files);
        BaseFromHand = hands;
        if (basePoses is null)
            return;
        List<Pose?> bases = MatrixLog.Load(basePoses, unit, _files);
        BaseFromHand = bases.Count == hands.Count
            ? [.. bases.Zip(hands, (trackerFromBase, trackerFromHand) => trackerFromBase?.Inverse() * trackerFromHand)]
            : throw new InputException(
                $"{hand} has {hands.Count} poses, but {basePoses} has {bases.Count}. Give one each for every picture.");
    }

    /// <summary>
    /// For each picture, what takes points of the camera's carrier to the base's frame, in metres. Null where the
    /// tracker had lost either.
    /// </summary>
    public IReadOnlyList<Pose?> BaseFromHand { get; }

    /// <summary>The files that were read, which no output should replace.</summary>
    public IReadOnlyList<string> Files => _files;

    internal string Name { get; }

    internal double Unit { get; }

    internal bool HasBase { get; }

    /// <summary>Reads 4×4 text matrices: from one file each, or from a folder with a file for every picture.</summary>
    /// <param name="hand">They take points of the camera's carrier to the tracker's frame.</param>
    /// <param name="basePoses">The same for a second carrier, the base; null if the base is the tracker.</param>
    /// <param name="unit">Metres to one of their lengths: 0.001 for millimetres.</param>
    /// <exception cref="InputException">A file can't be used, or the two differ in length.</exception>
    public static HandPoses Load(string hand, string? basePoses = null, double unit = 1) =>
        unit is > 0 and < double.PositiveInfinity
            ? new(hand, basePoses, unit)
            : throw new ArgumentOutOfRangeException(nameof(unit));
}
