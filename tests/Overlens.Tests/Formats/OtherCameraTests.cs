using System.IO.Compression;
using System.Text;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Lenses;
using static Overlens.Tests.Formats.OtherCameras;

namespace Overlens.Tests.Formats;

/// <summary>The camera files of other programs than OpenCV and ROS.</summary>
public sealed class OtherCameraTests : IDisposable
{
    private const string Matrix = "K: [600.5, 0, 321.25, 0, 601.5, 238.75, 0, 0, 1]\nimage_size: [640, 480]\n";
    private const string Five = "[-0.1, 0.02, 0.003, -0.004, 0]";

    private static readonly Intrinsics Camera = new(640, 480, 600.5, 601.5, 321.25, 238.75);
    private static readonly double[] Terms = [-0.1, 0.02, 0.003, -0.004];

    private readonly ScratchFolder _folder = new();
    private readonly List<string> _warnings = [];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("M1-dist1.yml dist_matrix.yml colmap.txt euroc.yaml flag-as-real-number.yml nerfstudio.json", "brown")]
    [InlineData("numpy.npz orbslam.yaml photonvision.json realsense.json rectilinear.json ros-ost.txt", "brown")]
    [InlineData("kalibr.yaml cam_type-fisheye.json", "fisheye")]
    [InlineData("open3d.json", null)]
    public void TheReportedFilesGiveTheirLens(string files, string? right)
    {
        Lens truth = Reported($"right-{right ?? "brown"}.yml");
        foreach (string file in files.Split(' '))
            AssertSame(right is null ? new PinholeLens(truth.Intrinsics) : truth, Reported(file));
        Assert.Empty(_warnings);
    }

    [Fact]
    public void FourUnlabelledCoefficientsStayBrownsWithAWarning()
    {
        Assert.IsType<BrownLens>(Reported("fisheye-unlabelled.yml"));
        Assert.Contains("fisheye_model: 1", Assert.Single(_warnings));
        string folder = TestData.Path("reports/calibration/camera-files");
        Assert.Contains("fisheye_model: 1", Tool.Run(
            _folder, "undistort", $"{folder}/picture.png", "--camera", $"{folder}/fisheye-unlabelled.yml",
                "-o", "o.png")
            .Succeeded().Errors);
    }

    [Theory]
    [InlineData(Kalibr, true)]
    [InlineData(Kalibr, false, "equidistant", "radtan")]
    [InlineData(OrbSlam, false)]
    [InlineData(OrbSlam, true, "PinHole", "KannalaBrandt8", ".p1", ".k3", ".p2", ".k4")]
    [InlineData(Vins, true)]
    [InlineData(
        Vins, false, "KANNALA_BRANDT", "PINHOLE", "projection_", "distortion_", "k2", "k1", "k3", "k2", "k4", "p1",
        "k5", "p2", "   mu", "projection_parameters:\n   fx", "mv", "fy", "u0", "cx", "v0", "cy")]
    [InlineData(Colmap, false)]
    [InlineData(Colmap, true, "OPENCV", "OPENCV_FISHEYE")]
    [InlineData(Colmap, false, "OPENCV", "FULL_OPENCV", "-0.004", "-0.004 0 0 0 0")]
    [InlineData(Nerfstudio, true)]
    [InlineData(Nerfstudio, false, "_FISHEYE", "", "k3", "p1", "k4", "p2")]
    [InlineData(RealSense, false)]
    [InlineData(RealSense, true, "\"distortion.brown_conrady\"", "5")]
    [InlineData(PhotonVision, false)]
    [InlineData(Gyroflow, true)]
    [InlineData(Gyroflow, false, "\"camera_model\": \"HERO\"", "\"distortion_model\": \"opencv_standard\"")]
    [InlineData(Ost, false)]
    [InlineData(Ost + "\n" + Ost, false)]
    public void EachProgramsModelsAreRead(string text, bool fisheye, params string[] changes)
    {
        AssertSame(fisheye ? new FisheyeLens(Camera, Terms) : new BrownLens(Camera, Terms), Load(text, changes));
        Assert.Empty(_warnings);
    }

    [Theory]
    [InlineData(Kalibr, "'ds'", "pinhole", "ds")]
    [InlineData(Kalibr, "'fov'", "equidistant", "fov")]
    [InlineData(Vins, "'MEI'", "KANNALA_BRANDT", "MEI")]
    [InlineData(Colmap, "'THIN_PRISM_FISHEYE'", "OPENCV", "THIN_PRISM_FISHEYE")]
    [InlineData(Nerfstudio, "OPENCV with k4", "_FISHEYE", "")]
    [InlineData(Nerfstudio, "'EQUIRECTANGULAR'", "OPENCV_FISHEYE", "EQUIRECTANGULAR")]
    [InlineData(RealSense, "'ftheta'", "brown_conrady", "ftheta")]
    [InlineData(RealSense, "'inversebrownconrady'", "brown_", "inverse_brown_", "-0.1", "-0.4")]
    [InlineData(PhotonVision, "SPLINED", "LENSMODEL_OPENCV", "LENSMODEL_SPLINED")]
    [InlineData(Gyroflow, "'gopro_superview'", "\"camera_model\": \"HERO\"", "\"digital_lens\": \"gopro_superview\"")]
    [InlineData(Gyroflow, "stretched", "1.0", "1.33")]
    [InlineData(Matrix + "cam_type: double_sphere\nD: " + Five, "'double_sphere'")]
    [InlineData(Matrix + "Verzeichnung: " + Five, "'Verzeichnung'")]
    [InlineData(Matrix + "left:\n  kk: " + Five, "'kk'")]
    [InlineData(Matrix + "k1: -0.2", "'k1'", "K:", "camera_matrix:")]
    public void WhatWouldBeAnotherLensIsRefusedByName(string text, string cause, params string[] changes) =>
        Samples.AssertRefused(() => Load(text, changes), "camera.txt", cause);

    [Theory]
    [InlineData(Open3d)]
    [InlineData(
        Matrix + "orientation: [0.5, 0.5, 0.5, 0.5]\nview_errors: [0.1, 0.2, 0.1, 0.1]\nwindow: [0, 0, 64, 48]")]
    [InlineData(Matrix + "P: [600.5, 0, 321.25, 0, 0, 601.5, 238.75, 0, 0, 0, 1, 0]")]
    public void OtherListsAreNoDistortion(string text) => AssertSame(new PinholeLens(Camera), Load(text));

    [Theory]
    [InlineData(Colmap + "\n2 PINHOLE 64 48 60 60 32 24", "more than one camera")]
    [InlineData(OrbSlam + "\nLEFT.K: []", "rectified")]
    public void ADoubtIsSaid(string text, string doubt)
    {
        Load(text);
        Assert.Contains(doubt, Assert.Single(_warnings));
    }

    [Fact]
    public void KalibrsChainIsARig()
    {
        string second =
            Kalibr.Replace("cam0", "cam1") + "\n  T_cn_cnm1: [[0,-1,0,-0.11],[1,0,0,0],[0,0,1,0],[0,0,0,1]]";
        Overlens.Calibration.StereoRig rig = RigFile.Load(_folder.Write("chain.yaml", $"{Kalibr}\n{second}"));
        AssertSame(new FisheyeLens(Camera, Terms), rig.Right);
        Assert.Equal(0, (rig.RightFromLeft * new Vec3(1, 0, 0) - new Vec3(-0.11, 1, 0)).Length, 1e-12);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void BinaryFilesAreReadOrRefusedWhenDamaged(bool numpy)
    {
        Lens Read(byte[] bytes) => CameraFile.Load(_folder.Write("camera.bin", bytes), 640, 480);
        byte[] sample = numpy ? Npz() : ColmapBinary();
        AssertSame(new FisheyeLens(Camera, Terms), Read(sample));
        Assert.InRange(Mutations.Run(sample, 1500, bytes => Trial.Use(Read(bytes)), "camera.bin"), 0.01, 0.9);
    }

    [Fact]
    public void APickledDistortionIsNoPinhole()
    {
        byte[] pickled = Npz(("dist", Npy("|O", "()", [0x80, 4, 0x2E])));
        Samples.AssertRefused(() =>
            CameraFile.Load(_folder.Write("c.npz", pickled)), "c.npz", "dist", "not of numbers");
        byte[] many = Npz([.. Enumerable.Range(0, NpzSyntax.MaxArrays).Select(i => ($"a{i}", Npy("|u1", "()", [1])))]);
        Samples.AssertRefused(() => CameraFile.Load(_folder.Write("c.npz", many)), "more than 256 arrays");
    }

    private static void AssertSame(Lens truth, Lens found)
    {
        Assert.Equal((truth.GetType(), truth.Intrinsics), (found.GetType(), found.Intrinsics));
        Assert.Equal(0, (truth.Project(new(0.4, -0.3, 1)) - found.Project(new(0.4, -0.3, 1))).Length, 1e-9);
    }

    private static byte[] Doubles(params double[] values) => [.. values.SelectMany(BitConverter.GetBytes)];

    private static byte[] ColmapBinary() =>
    [
        .. BitConverter.GetBytes(1L), 7, 0, 0, 0, 5, 0, 0, 0, .. BitConverter.GetBytes(640L),
        .. BitConverter.GetBytes(480L), .. Doubles([600.5, 601.5, 321.75, 239.25, .. Terms]),
    ];

    private static byte[] Npy(string type, string shape, byte[] data, bool byColumns = false)
    {
        byte[] header =
            Encoding.ASCII.GetBytes($"{{'descr': '{type}', 'fortran_order': {byColumns}, 'shape': {shape}, }}   \n");
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. data];
    }

    private static byte[] Npz(params (string Name, byte[] Array)[] changes)
    {
        (string Name, byte[] Array)[] arrays =
        [
            ("mtx", Npy("<f8", "(3, 3)", Doubles(600.5, 0, 0, 0, 601.5, 0, 321.25, 238.75, 1), byColumns: true)),
            ("dist", Npy("<f8", "(4, 1)", Doubles(Terms))),
            ("DIM", Npy(">i2", "(2,)", [2, 128, 1, 224])),
            ("model", Npy("<U7", "()", Encoding.UTF32.GetBytes("fisheye"))),
        ];
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] array) in changes.UnionBy(arrays, array => array.Name))
            {
                using Stream entry = zip.CreateEntry($"{name}.npy").Open();
                entry.Write(array);
            }
        }

        return bytes.ToArray();
    }

    private Lens Reported(string file) =>
        CameraFile.Load(TestData.Path($"reports/calibration/camera-files/{file}"), 640, 480, _warnings.Add);

    private Lens Load(string text, params string[] changes) => CameraFile.Load(
        _folder.Write("camera.txt", changes.Chunk(2).Aggregate(text, (now, pair) => now.Replace(pair[0], pair[1]))),
        _warnings.Add);
}
