using System.Diagnostics;
using OpenCvSharp;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Peers;
using Overlens.Simd;
using Overlens.Tests.Tracking;

namespace Overlens.Tests.Lenses;

public class RemapTests
{
    private static readonly BrownLens Barrel = new(new(201, 151, 150, 150, 102, 73), -0.3, 0.08, 0.002, 0);

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void UndistortsAsOpenCvDoes(int bits)
    {
        using Frame source = BothRenderers.Painted(
            201, 151, (x, y) => ((int)(128 + 99 * Math.Sin(x * 0.2)), (int)(128 + 99 * Math.Sin(y * 0.3)), x + y / 3));
        using Frame target = new(201, 151, PixelFormat.Rgb24);
        using var remap = new Remap(Barrel, new PinholeLens(Barrel.Intrinsics), threads: 1);
        Dispatch.AtWidth(bits, () =>
        {
            remap.Apply(source, target);
            return 0;
        });

        using Mat theirs = new(),
            matrix = Mat.FromArray(new double[,] { { 150, 0, 102 }, { 0, 150, 73 }, { 0, 0, 1 } });
        Cv2.Undistort(OpenCv.ToMat(source, 3), theirs, matrix, Mat.FromArray(Barrel.Coefficients.ToArray()));
        Assert.InRange(
            OpenCv.ToFrame(theirs, PixelFormat.Rgb24).Packed.ToArray()
                .Zip(target.Packed.ToArray(), (a, b) => Math.Abs(a - b)).Max(), 0, 1);
    }

    [Fact]
    public void EveryFormatComesBackThroughItsOwnLensAndIsBlackBeyondIt()
    {
        foreach (PixelFormat format in Enum.GetValues<PixelFormat>())
        {
            using Frame source = Clutter.Picture(201, 151, 0).ConvertTo(format), same = new(201, 151, format),
                wide = new(64, 32, format);
            using Remap identity = new(Barrel, Barrel), unrolling = new(Barrel, new PanoramaLens(64, 32));
            identity.Apply(source, same);
            unrolling.Apply(source, wide);
            Assert.Equal(
                source.ConvertTo(PixelFormat.Rgb24).Packed.ToArray(),
                same.ConvertTo(PixelFormat.Rgb24).Packed.ToArray());
            Assert.Equal([0, 0, 0], wide.ConvertTo(PixelFormat.Rgb24).Rgb(3, 16));
            Assert.InRange(
                Enumerable.Range(28, 8).Average(x => wide.ConvertTo(PixelFormat.Rgb24).Rgb(x, 16)[1]), 60, 200);
        }
    }

    [Fact]
    public void TheCommandFlattensAFisheyeAndWritesItsCameraAndStMap()
    {
        using var folder = new ScratchFolder();
        var lens = new FisheyeLens(new(640, 480, 220, 220, 322, 236), -0.02);
        using var shot = new Shot(lens);
        Overlens.Geometry.Pose pose = Shot.At(lens, 420, 280, 90);
        shot.Add(Print.OpenCvMarker("DICT_6X6_250", 3), pose);
        ImageFile.Save(shot.Develop(), folder["in.png"]);
        CameraFile.Save(lens, folder["fish.yml"]);
        Tool.Run(folder, "undistort", "in.png", "--camera", "fish.yml", "--fov", "110", "-o", "flat.png",
            "--save-camera", "flat.yml", "--st-map", "warp.exr").Succeeded();

        Lens flat = CameraFile.Load(folder["flat.yml"]);
        Assert.Equal(320 / Math.Tan(double.DegreesToRadians(55)), flat.Intrinsics.Fx, 1e-6);
        Assert.InRange(
            Shot.WorstCorner(Assert.Single(
                DetectionTests.Find(ImageFile.Load(folder["flat.png"]), flat, "DICT_6X6_250")).Corners,
                Shot.Corners(flat, pose)), 0, 0.2);

        // FFmpeg gives the planes green, blue, red and alpha.
        Process.Start(
            "ffmpeg",
            ["-v", "error", "-i", folder["warp.exr"], "-f", "rawvideo", "-pix_fmt", "gbrapf32le", folder["warp.raw"]])
            .WaitForExit();
        byte[] planes = File.ReadAllBytes(folder["warp.raw"]);
        Overlens.Geometry.Vec2 truth = lens.Project(flat.Unproject(new(50, 400)));
        Assert.Equal((truth.X + 0.5) / 640, BitConverter.ToSingle(planes, 4 * (2 * 640 * 480 + 400 * 640 + 50)), 1e-6);
        Assert.Equal(1 - (truth.Y + 0.5) / 480, BitConverter.ToSingle(planes, 4 * (400 * 640 + 50)), 1e-6);

        Tool.Run(
            folder, "undistort", "in.png", "--camera", "fish.yml", "--panorama", "--resolution", "400x200", "-o",
            "all.png").Succeeded();
        Assert.Equal(400, ImageFile.Load(folder["all.png"]).Width);
        Assert.Equal(
            2, Tool.Run(
                folder, "undistort", "in.png", "--camera", "fish.yml", "--fov", "200", "-o", "no.png").ExitCode);
    }
}
