using Overlens.Geometry;

namespace Overlens.Formats;

/// <summary>A pose as a 4×4 matrix, row by row, with its translation in the last column.</summary>
internal static class RigidMatrix
{
    public const int Count = 16;

    /// <summary>
    /// How far a rotation's axes may be from unit length and right angles: three decimals are typed by hand.
    /// </summary>
    private const double RoundingError = 0.005;

    /// <summary>Beyond any robot's or tracker's reach, even in millimetres, and far from overflowing.</summary>
    private const double Farthest = 1e9;

    public static Pose Read(DataNode field) =>
        Of(OpenCvMatrix.Read(field), 1, out string fault) ?? throw field.Error(fault);

    /// <param name="m">The numbers.</param>
    /// <param name="unit">Metres to one of the translation's units.</param>
    /// <param name="fault">If they are no pose, why not, and the way out.</param>
    public static Pose? Of(ReadOnlySpan<double> m, double unit, out string fault)
    {
        fault = m switch
        {
            { Length: not Count } => $"a pose is a 4×4 matrix, not {m.Length} numbers. {Numeral.SplitListAdvice}",
            [.., 0, 0, 0, 1] => "this is not a turn and a shift: it scales, shears or mirrors. Give a rigid motion.",
            [_, _, _, 0, _, _, _, 0, _, _, _, 0, _, _, _, 1] =>
                "the matrix is transposed. Write it row by row, with the translation in the last column.",
            _ => $"a pose's last row is 0 0 0 1. Look for a missing or an extra number. {Numeral.SplitListAdvice}",
        };
        return m is [_, _, _, var x, _, _, _, var y, _, _, _, var z, 0, 0, 0, 1] && new Vec3(x, y, z).Length < Farthest
            && Rotation([.. m[..3], .. m[4..7], .. m[8..11]]) is { } turn
            ? new Pose(turn, new Vec3(x, y, z) * unit)
            : null;
    }

    /// <summary>A 3×3 matrix as an axis times its angle; null unless it is a rotation.</summary>
    public static Vec3? Rotation(double[] r)
    {
        Vec3 turn = new Mat3(new(r[0], r[3], r[6]), new(r[1], r[4], r[7]), new(r[2], r[5], r[8])).ToAxisAngle();
        return OpenCvMatrix.Rows(Mat3.Rotation(turn)).Zip(r)
            .All(pair => Math.Abs(pair.First - pair.Second) <= RoundingError) ? turn : null;
    }

    public static double[] Rows(Pose pose)
    {
        (double[] r, Vec3 t) = (OpenCvMatrix.Rows(pose.Axes), pose.Translation);
        return [.. r[..3], t.X, .. r[3..6], t.Y, .. r[6..], t.Z, 0, 0, 0, 1];
    }
}
