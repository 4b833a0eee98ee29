using System.Buffers.Binary;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Formats;

/// <summary>
/// ARToolKit's <c>camera_para.dat</c>. All big-endian: the width and height as 32-bit integers, then doubles: a 3×4
/// camera matrix and the distortion factors, whose number tells their version. More cameras may follow the first.
/// </summary>
internal sealed class ArToolKitCamera
{
    private const int SizeBytes = 8, MatrixEntries = 12;

    /// <summary>Room for over a dozen cameras. A larger file is something else.</summary>
    public const int MaxBytes = 4096;

    /// <summary>Beyond any calibration's numbers, and far from overflowing.</summary>
    private const double MaxMagnitude = 1e9;

    /// <summary>The least focal length in pixels, and the least scale, that isn't damage.</summary>
    private const double MinScale = 1e-3;

    /// <summary>Versions 1 to 3 give their terms for radii in pixels, multiplied by these.</summary>
    private const double SquareUnit = 1e8, FourthPowerUnit = 1e13;

    private const string Damaged = "is an ARToolKit camera file with numbers that no lens has. "
        + "Copy it again as a binary file, or calibrate anew.";

    /// <summary>Of versions 1 to 5.</summary>
    private static readonly int[] FactorCounts = [4, 5, 6, 9, 17];

    private readonly TextFile _file;
    private readonly Intrinsics _pinhole;
    private readonly double[] _factors;

    private ArToolKitCamera(TextFile file, byte[] bytes)
    {
        int factors =
            FactorCounts.FirstOrDefault(n => bytes.Length % (SizeBytes + sizeof(double) * (MatrixEntries + n)) == 0);
        if (factors == 0)
        {
            throw file.Error($"starts like an ARToolKit camera file, but has {bytes.Length} bytes where those have "
                + "136, 144, 152, 176 or 240. Copy it again as a binary file.");
        }

        double[] values = [.. Enumerable.Range(0, MatrixEntries + factors)
            .Select(i => BinaryPrimitives.ReadDoubleBigEndian(bytes.AsSpan(SizeBytes + sizeof(double) * i)))];
        (int width, int height) =
            (BinaryPrimitives.ReadInt32BigEndian(bytes), BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(4)));
        if (width == 0 || height == 0 || !values.All(value => Math.Abs(value) <= MaxMagnitude))
            throw file.Error(Damaged);

        (_file, _factors) = (file, values[MatrixEntries..]);
        _pinhole = values
            is [>= MinScale and var fx, var skew, var cx, 0, 0, >= MinScale and var fy, var cy, 0, 0, 0, 1, 0, ..]
            ? new(width, height, fx, fy, cx, cy) { Skew = skew }
            : throw file.Error("has a matrix that is not that of a camera at the origin. Calibrate this camera alone.");
    }

    public int Width => _pinhole.Width;

    public int Height => _pinhole.Height;

    /// <summary>Null if the file is of another kind. Of text, only UTF-32 starts with two zeros.</summary>
    /// <param name="file">The file.</param>
    /// <param name="head">Its first bytes: more than <see cref="MaxBytes"/>, if it has more.</param>
    public static ArToolKitCamera? TryRead(TextFile file, byte[] head) =>
        head is [0, 0, < 0xFE, _, 0, 0, _, _, ..] and { Length: <= MaxBytes } ? new(file, head) : null;

    /// <summary>
    /// The lens as ARToolKit rescales it: each axis on its own, about the centre of the top left pixel.
    /// </summary>
    public Lens ToLens(int width, int height)
    {
        (double sx, double sy) = ((double)width / Width, (double)height / Height);
        Intrinsics p = _pinhole;
        p = new(width, height, p.Fx * sx, p.Fy * sy, p.Cx * sx, p.Cy * sy) { Skew = p.Skew * sx };
        return _factors switch
        {
            [var x, var y, var square, var scale] => Radial(x, y, scale, 1, square, 0),
            [var x, var y, var scale, var square, var fourth] => Radial(x, y, scale, 1, square, fourth),
            [var x, var y, var scale, var aspect, var square, var fourth] =>
                Radial(x, y, scale, aspect, square, fourth),
            [.. var terms, var fx, var fy, var x, var y, var scale] =>
                Distorted(x, y, fx * sx, fy * sy, scale, 1, terms),
            _ => throw new InvalidOperationException("Every version has at least four factors."),
        };

        // These have no focal length, so they get the one at which the pinhole's rays need the least shear.
        Lens Radial(double x, double y, double scale, double aspect, double square, double fourth)
        {
            double focal = p.Fy * scale, r2 = focal * focal / (sx * sy);
            return Distorted(
                x, y, focal, focal, scale, aspect,
                [-square / SquareUnit * r2, -fourth / FourthPowerUnit * r2 * r2, 0, 0]);
        }

        // The pinhole's pixel, taken from the centre (x, y), times the scale and over the focal lengths, is what is
        // bent.
        Lens Distorted(double x, double y, double fx, double fy, double scale, double aspect, double[] terms)
        {
            if (Math.Min(Math.Min(fx, fy), Math.Min(scale, aspect)) < MinScale)
                throw _file.Error(Damaged);
            (double cx, double cy, double perX, double perY) = (x * sx, y * sy, scale / fx, scale / fy);
            var shear = new Mat3(
                new(p.Fx * perX, 0, 0), new(p.Skew * perX, p.Fy * perY, 0),
                new((p.Cx - cx) * perX, (p.Cy - cy) * perY, 1));
            return OffCenterLens.Create(new(new(width, height, fx * aspect, fy, cx, cy), terms), shear)
                ?? throw _file.Error(Damaged);
        }
    }
}
