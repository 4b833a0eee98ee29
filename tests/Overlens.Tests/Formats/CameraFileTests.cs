using OpenCvSharp;
using Overlens.Formats;
using Overlens.Lenses;
using Overlens.Tests.Lenses;

namespace Overlens.Tests.Formats;

public sealed class CameraFileTests : IDisposable
{
    private const string Matrix = "K: [600.5, 0, 321.25, 0, 601.5, 238.75, 0, 0, 1]\n";
    private const string Sized = Matrix + "image_size: [640, 480]\n";

    private static readonly Intrinsics Camera = new(640, 480, 600.5, 601.5, 321.25, 238.75);
    private static readonly double[] Distortion = [-0.1, 0.02, 0.003, -4e-5];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("camera.yml", 0)]
    [InlineData("camera.xml", 0)]
    [InlineData("camera.json", 0)]
    [InlineData("camera.yml", 1)]
    [InlineData("camera.xml", 1)]
    [InlineData("camera.json", 1)]
    public void ReadsWhatOpenCvWrites(string name, int fisheye)
    {
        using (var storage = new FileStorage(_folder[name], FileStorage.Modes.Write))
        {
            using var matrix = Mat.FromArray(new[,] { { 600.5, 0, 321.25 }, { 0, 601.5, 238.75 }, { 0, 0, 1 } });
            using Mat distortion = Mat.FromArray(Distortion), points = new(3, 4, MatType.CV_32FC2, Scalar.All(1.5));
            storage.Write("calibration_time", "Mon 05 Jan 2026 10:15:00");
            storage.Add("cameraResolution").Add(new Size(640, 480));
            storage.Add("board").Add("{:").Add("x").Add(9).Add("y").Add(6).Add("}");
            storage.WriteComment("flags: +fix_k4", false);
            storage.Write("fisheye_model", fisheye);
            storage.Write("cameraMatrix", matrix);
            storage.Write("dist_coeffs", distortion);
            storage.Write("image_points", points);
        }

        Lens lens = CameraFile.Load(_folder[name]);
        Assert.IsType(fisheye == 1 ? typeof(FisheyeLens) : typeof(BrownLens), lens);
        Assert.Equal(Camera, lens.Intrinsics);
        Assert.Equal(Distortion, lens.Coefficients);
    }

    [Theory]
    [InlineData("real/aruco-video/camera.yml", typeof(BrownLens), 800, 632.633, 0.079468)]
    [InlineData("synthetic/markers/webcam/camera.yml", typeof(BrownLens), 640, 600.709, 0.06)]
    [InlineData("synthetic/markers/endoscope/camera.yml", typeof(BrownLens), 768, 533.459, -0.36)]
    [InlineData("synthetic/markers/fisheye/camera.yml", typeof(FisheyeLens), 800, 229.966, -0.012)]
    [InlineData("synthetic/room/rig.yml", typeof(BrownLens), 1280, 620, -0.08)]
    public void ReadsTheTestData(string file, Type type, int width, double fx, double k1)
    {
        Lens lens = CameraFile.Load(TestData.Path(file));
        Assert.Equal((type, width), (lens.GetType(), lens.Width));
        Assert.Equal(fx, lens.Intrinsics.Fx, 1e-3);
        Assert.Equal(k1, lens.Coefficients[0], 1e-6);
    }

    [Theory]
    [InlineData("""
        {"mtx": [[600.5, 0, 321.25], [0, 601.5, 238.75], [0, 0, 1]], "dist": [[-0.1, 0.02, 0.003, -4e-5]],
         "imageSize": {"width": 640, "height": 480}}
        """)]
    [InlineData("""
        ---
        header:
          frame_id: /camera
        height: 480
        width: 640
        distortion_model: "plumb_bob"
        D: [-0.1, 0.02,
        0.003, -4e-5]
        K: [600.5, 0.0, 321.25, 0.0, 601.5, 238.75, 0.0, 0.0, 1.0]
        roi: {x_offset: 0, y_offset: 0, height: 0, width: 0, do_rectify: False}
        ---
        header: [cut off
        """)]
    [InlineData("""
        height: 960
        width: 1280
        d:
        - -0.1
        - 0.02
        - 0.003
        - -4.0e-05
        k: [600.5, 0.0, 641.25, 0.0, 601.5, 438.75, 0.0, 0.0, 1.0]
        roi: {x_offset: 320, y_offset: 200, height: 480, width: 640}
        """)]
    [InlineData("%YAML:1.0\nsize: &s [640, 480]\nresolution: *s\ndistCoeffs:[-0.1, 0.02, 0.003, -4e-5]\n" + Matrix)]
    [InlineData(Sized + "fisheye_model:\u00A00.0\nD:\n\trows: 1\n\tcols: 4\n\tdata: [-0.1, 0.02, 0.003, -4e-5]")]
    public void ReadsOtherToolsSpellings(string text)
    {
        BrownLens lens = Assert.IsType<BrownLens>(Load(text));
        Assert.Equal(Camera, lens.Intrinsics);
        Assert.Equal(Distortion, lens.Coefficients);
    }

    [Theory]
    [InlineData("", typeof(PinholeLens), 0)]
    [InlineData("distortion_model: ''\nD: []", typeof(PinholeLens), 0)]
    [InlineData("D: [0, 0, 0, 0, 0]", typeof(PinholeLens), 0)]
    [InlineData("model: C920\nD: [0.1, 0, 0, 0]", typeof(BrownLens), 4)]
    [InlineData("distortion_model: rational_polynomial\nD: [0.1, 0, 0, 0, 0, 0.2, 0, 0]", typeof(BrownLens), 8)]
    [InlineData("D: [0.1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.001, 0, 0]", typeof(BrownLens), 12)]
    [InlineData("distortion_model: equidistant\nD: [0.1, 0, 0, 0, 0]", typeof(FisheyeLens), 4)]
    [InlineData("model_type: KANNALA_BRANDT\nD: [0, 0, 0, 0]", typeof(FisheyeLens), 4)]
    public void ChoosesTheModel(string fields, Type type, int coefficients)
    {
        Lens lens = Load(Sized + fields);
        Assert.Equal((type, coefficients), (lens.GetType(), lens.Coefficients.Count));
    }

    [Theory]
    [InlineData(Sized + "D: [0.1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.01, 0]", "tauX")]
    [InlineData(Sized + "D: [0.1, 0.2]", "but found 2")]
    [InlineData(Sized + "D: [-0,36, 0,16, 0,001, 0,001]", "decimal comma")]
    [InlineData(Sized + "D: ['0,1', 0, 0, 0]", "D[0]: '0,1' has a decimal comma")]
    [InlineData(Sized + "D: [.Nan, 0, 0, 0]", "finite number")]
    [InlineData(Sized + "D: {rows: 1, cols: 5, data: [0.1, 0, 0, 0]}", "call for 5")]
    [InlineData(Sized + "distortion_model: fov\nD: [0.9]", "equidistant, but found 'fov'")]
    [InlineData(Sized + "distortion_model: plumb_bob\nfisheye_model: 1", "contradicts")]
    [InlineData(Sized + "fisheye_model: 1\nD: [0.1, 0, 0, 0, 0.2]", "4 coefficients")]
    [InlineData(Sized + "lens_distortion: [0.1, 0, 0, 0]", "no distortion_coefficients")]
    [InlineData(Sized + "xi: 1.2", "omnidirectional")]
    [InlineData(Sized + Matrix, "twice")]
    [InlineData(Sized + "D: [0.1, 0", "not valid YAML")]
    [InlineData(Sized + "D:\n\trows: 1\n  cols: 4", "tabs")]
    [InlineData(Matrix, "no picture size")]
    [InlineData(Matrix + "image_width: 640", "'image_height' is missing")]
    [InlineData("K: [600, 0, 0, 0, 600, 0, 320, 240, 1]", "transposed")]
    [InlineData("K: [0, 0, 0, 0, 0, 0, 0, 0, 0]", "Calibrate")]
    [InlineData("K: [-600, 0, 320, 0, 600, 240, 0, 0, 1]", "focal lengths")]
    [InlineData("K: [600,5, 0, 320, 0, 600, 240, 0, 0, 1]", "decimal comma")]
    [InlineData("<!DOCTYPE a [<!ENTITY e '1'>]>\n<a><K>&e;</K></a>", "line 2: this is not valid XML")]
    public void SaysWhatIsWrong(string text, string cause) =>
        Samples.AssertRefused(() => Load(text), "camera.yml", cause);

    [Fact]
    public void FitsTheLensToTheFootage()
    {
        string path = _folder.Write("camera.yml", Sized);
        Assert.Equal(new(1280, 960, 1201, 1203, 643, 478), CameraFile.Load(path, 1280, 960).Intrinsics);
        Samples.AssertRefused(() => CameraFile.Load(path, 1280, 720), path, "640×480", "1280×720", "another aspect");
        Samples.AssertRefused(() => CameraFile.Load(path, 960, 1280), path, "640×480", "960×1280", "90°");
    }

    [Fact]
    public void FileWithoutASizeTakesTheFootagesIfThatIsPlausible()
    {
        string path = _folder.Write("camera.yml", Matrix);
        Assert.Equal(Camera, CameraFile.Load(path, 640, 480).Intrinsics);
        Samples.AssertRefused(() => CameraFile.Load(path, 800, 600), path, "(321, 239)", "800×600", "image_width");
    }

    [Fact]
    public void SavedLensComesBackExactlyHereAndInOpenCv() => LensSamples.All.SampleSeeded(30, lens =>
    {
        string path = _folder["saved.yml"];
        Lens loaded = Samples.InCulture("de-DE", () =>
        {
            CameraFile.Save(lens, path);
            return CameraFile.Load(path);
        });
        Assert.Equal((lens.GetType(), lens.Intrinsics), (loaded.GetType(), loaded.Intrinsics));
        Assert.Equal(lens.Coefficients, loaded.Coefficients.Take(lens.Coefficients.Count));

        using var storage = new FileStorage(path, FileStorage.Modes.Read);
        using Mat matrix = storage["camera_matrix"]!.ReadMat();
        using Mat distortion = storage["distortion_coefficients"]!.ReadMat();
        Assert.Equal(lens.Height, storage["image_height"]!.ReadInt());
        Assert.Equal((lens.Intrinsics.Fy, lens.Intrinsics.Cx), (matrix.At<double>(1, 1), matrix.At<double>(0, 2)));
        Assert.Equal(lens.Coefficients, lens.Coefficients.Select((_, i) => distortion.At<double>(0, i)));
        Assert.Equal(["saved.yml"], _folder.Entries);
    });

    [Fact]
    public void FailedSaveLeavesNothing()
    {
        var lens = new PinholeLens(Camera);
        Assert.Throws<InputException>(() => CameraFile.Save(lens, _folder["no/camera.yml"]));
        Assert.Throws<InputException>(() => CameraFile.Save(lens, _folder.Root));
        Assert.NotNull(Record.Exception(() => CameraFile.Save(lens, _folder[new string('x', 300)])));
        Assert.Empty(_folder.Entries);
    }

    private Lens Load(string text) => CameraFile.Load(_folder.Write("camera.yml", text));
}
