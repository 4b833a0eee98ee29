using OpenCvSharp;
using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Tests.Formats;
using static Overlens.Tests.Calibration.KnownLenses;

namespace Overlens.Tests.Calibration;

public sealed class CalibrationFileTests : IDisposable
{
    private static readonly StereoRig Rig =
        new(Named("fisheye"), Named("wide"), new(new Vec3(0.02, 0.15, -0.03), new(-0.12, 4e-7, 0.01)));

    private readonly ScratchFolder _folder = new();

    public static TheoryData<string, string> Syntaxes =>
        new() { { "a.yml", "%YAML" }, { "a.XML", "<?xml" }, { "a.json", "{" } };

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Syntaxes))]
    public void CameraIsReadByOpenCvAndHere(string name, string start)
    {
        CameraFile.Save(Rig.Right, _folder[name]);
        Assert.StartsWith(start, File.ReadAllText(_folder[name]));
        AssertSame(Rig.Right, CameraFile.Load(_folder[name]));
        using var storage = new FileStorage(_folder[name], FileStorage.Modes.Read);
        Assert.Equal(
            (800, "rational_polynomial"),
            (storage["image_width"]!.ReadInt(), storage["distortion_model"]!.ReadString()));
        Assert.Equal([390, 0, 403, 0, 391, 296, 0, 0, 1], Numbers(storage, "camera_matrix"));
        Assert.Equal(Rig.Right.Coefficients, Numbers(storage, "distortion_coefficients"));
    }

    [Theory]
    [MemberData(nameof(Syntaxes))]
    public void RigIsReadByOpenCvAndHere(string name, string start)
    {
        StereoRig loaded = Samples.InCulture("de-DE", () =>
        {
            RigFile.Save(Rig, _folder[name]);
            return RigFile.Load(_folder[name]);
        });
        Assert.StartsWith(start, File.ReadAllText(_folder[name]));
        AssertSame(Rig.Left, loaded.Left);
        AssertSame(Rig.Right, loaded.Right);
        AssertSame(Rig.Left, CameraFile.Load(_folder[name]));
        Assert.InRange(loaded.RightFromLeft.AngleTo(Rig.RightFromLeft), 0, 1e-12);
        Assert.Equal(Rig.RightFromLeft.Translation, loaded.RightFromLeft.Translation);

        using var storage = new FileStorage(_folder[name], FileStorage.Modes.Read);
        Cv2.Rodrigues([0.02, 0.15, -0.03], out double[,] rotation, out _);
        Assert.Equal(rotation.Cast<double>(), Numbers(storage, "R"), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal([-0.12, 4e-7, 0.01], Numbers(storage, "T"));
        Assert.Equal((205, 390), (Numbers(storage, "M1")[0], Numbers(storage, "M2")[0]));
        Assert.Equal((4, 8), (Numbers(storage, "D1").Length, Numbers(storage, "D2").Length));
    }

    [Fact]
    public void RigThatOpenCvWroteIsRead()
    {
        StereoRig rig = RigFile.Load(TestData.Path("synthetic/room/rig.yml"));
        Assert.Equal(new(1280, 960, 620, 620, 637.5, 482), rig.Right.Intrinsics);
        Assert.Equal(-0.08, rig.Right.Coefficients[0]);
        Assert.Equal(0.1, rig.RightFromLeft.Rotation.Y, 1e-6);
        Assert.Equal(0.5005, rig.Baseline, 1e-4);
    }

    [Theory]
    [InlineData("M2:", "N2:", "no second camera")]
    [InlineData("D2:", "E2:", "'D2' is missing")]
    [InlineData("\nT:", "\nU:", "'T' is missing")]
    [InlineData("\nR:", "\nR: [1, 0, 0, 0, 1, 0, 0, 0, -1]\nS:", "not a rotation")]
    [InlineData("\nT:", "\nT: [0, 0, 0]\nU:", "some distance apart")]
    [InlineData("image_", "other_", "no picture size")]
    public void DamagedRigIsRefused(string from, string to, string cause) => Samples.AssertRefused(
        () => RigFile.Load(_folder.Write("rig.yml", RigFile.Fields(Rig, "rig.yml").ToString().Replace(from, to))),
        "rig.yml", cause);

    [Theory]
    [InlineData(-0.12, 0.004, 3)]
    [InlineData(0.004, -0.12, 7)]
    public void RosPairRectifiesBothToOnePicture(double x, double y, int shifted)
    {
        StereoRig rig = Rig with { RightFromLeft = new(Rig.RightFromLeft.Rotation, new(x, y, 0.01)) };
        (string left, string right) = RosCameraInfo.Format(rig, "rig.yaml");
        AssertSame(rig.Left, CameraFile.Load(_folder.Write("left.yaml", left)));
        AssertSame(rig.Right, CameraFile.Load(_folder.Write("right.yaml", right)));

        // The right projection takes a point in the left rectified frame to where the right camera's own rectification
        // puts it.
        Vec3 point = new(0.3, -0.2, 1.5), inLeft = Times(Field("left.yaml", "rectification_matrix"), point, 0);
        double[] projection = Field("right.yaml", "projection_matrix");
        Vec3 predicted = Times(projection, inLeft, 1);
        Vec3 seen = Times(Field("left.yaml", "projection_matrix"),
            Times(Field("right.yaml", "rectification_matrix"), rig.RightFromLeft * point, 0), 1);
        Assert.InRange((predicted - seen).Length, 0, 1e-9);
        Assert.Equal(-projection[0] * rig.Baseline, projection[shifted], 1e-9);
        Assert.InRange(inLeft.AngleTo(point), 0, 0.2);

        double[] Field(string file, string name) =>
            OpenCvMatrix.Read(DataFile.Load(new(_folder[file], "camera file")).Require(name));

        static Vec3 Times(double[] matrix, Vec3 v, double w) =>
            matrix.Chunk(matrix.Length / 3).Select(row => row.Zip([v.X, v.Y, v.Z, w], (a, b) => a * b).Sum())
                .ToArray() is var r ? new(r[0], r[1], r[2]) : default;
    }

    private static void AssertSame(Lens expected, Lens actual)
    {
        Assert.Equal((expected.GetType(), expected.Intrinsics), (actual.GetType(), actual.Intrinsics));
        Assert.Equal(expected.Coefficients, actual.Coefficients);
    }

    private static double[] Numbers(FileStorage storage, string name)
    {
        using Mat matrix = storage[name]!.ReadMat();
        return matrix.AsSpan<double>().ToArray();
    }
}
