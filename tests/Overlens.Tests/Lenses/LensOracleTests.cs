using OpenCvSharp;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Tests.Lenses;

public class LensOracleTests
{
    private static readonly Intrinsics Camera = new(1280, 720, 810.5, 805.25, 633.2, 371.9);

    private static readonly double[] Brown =
        [-0.28, 0.09, 0.0012, -0.0007, -0.01, 0.03, -0.004, 0.001, 0.002, -0.0004, -0.0015, 0.0003];

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(8)]
    [InlineData(12)]
    public void OrdinaryLensAgreesWithProjectPoints(int count)
    {
        Lens lens = count == 0 ? new PinholeLens(Camera) : new BrownLens(Camera, Brown.AsSpan(0, count));
        using var distortion = Mat.FromArray(count == 0 ? new double[4] : Brown[..count]);
        AssertAgrees(lens, 45, (points, rvec, tvec, matrix, pixels) =>
            Cv2.ProjectPoints(points, rvec, tvec, matrix, distortion, pixels));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4.25)]
    public void FisheyeAgreesWithOpenCvInFrontOfTheCamera(double skew)
    {
        double[] coefficients = [-0.03, 0.006, -0.001, 0.0001];
        using var distortion = Mat.FromArray(coefficients);
        var lens = new FisheyeLens(Camera with { Skew = skew }, coefficients);
        AssertAgrees(lens, 89, (points, rvec, tvec, matrix, pixels) =>
            Cv2.FishEye.ProjectPoints(points, pixels, rvec, tvec, matrix, distortion, skew / Camera.Fx));
    }

    /// <summary>The points go through a pose first, so its convention is held to OpenCV's too.</summary>
    private static void AssertAgrees(Lens lens, double widestDegrees, Action<Mat, Mat, Mat, Mat, Mat> project)
    {
        var cameraFromWorld = new Pose(new Vec3(2.9, 0.4, -0.3), new(0.1, -0.2, 0.7));
        var random = new Random(1);
        Vec3[] rays = [.. Enumerable.Range(0, 300).Select(i =>
            LensSamples.Ray(double.DegreesToRadians(widestDegrees) * i / 299, Math.Tau * random.NextDouble()))];
        Vec3[] world = [.. rays.Select(ray => cameraFromWorld.Inverse() * (ray * (0.5 + random.NextDouble())))];

        using var points = Mat.FromArray(world.Select(p => new Point3d(p.X, p.Y, p.Z)).ToArray());
        using Mat rvec = Mat.FromArray(2.9, 0.4, -0.3), tvec = Mat.FromArray(0.1, -0.2, 0.7), pixels = new();
        using var matrix = Mat.FromArray(
            new[,] { { Camera.Fx, 0, Camera.Cx }, { 0, Camera.Fy, Camera.Cy }, { 0, 0, 1 } });
        project(points, rvec, tvec, matrix, pixels);

        for (int i = 0; i < rays.Length; i++)
        {
            var expected = new Vec2(pixels.At<Point2d>(i).X, pixels.At<Point2d>(i).Y);
            Assert.InRange((lens.Project(cameraFromWorld * world[i]) - expected).Length, 0, 1e-8);
            Assert.InRange(lens.Unproject(expected).AngleTo(rays[i]), 0, 1e-9);
        }
    }
}
