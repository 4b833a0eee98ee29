using Overlens.Calibration;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Peers;

namespace Overlens.Tests.Calibration;

/// <summary>Ray-traced photos of a chessboard by a known stereo pair, in the folders left and right.</summary>
public sealed class PhotographedPair : IDisposable
{
    public const int Count = 8;

    public PhotographedPair()
    {
        var sweep = new TargetSweep(KnownLenses.Board, Rig.Left);
        Pose[] poses = [.. sweep.Poses().Where(InBoth).Take(Count)];
        foreach ((string side, Pose fromLeft) in ((string, Pose)[])[(Left, Pose.Identity), (Right, Rig.RightFromLeft)])
        {
            Directory.CreateDirectory(side);
            foreach ((int i, Pose pose) in poses.Index())
            {
                using Frame photo = new TargetShot(KnownLenses.Board, Rig.Left).Take(fromLeft * pose, seed: i);
                ImageFile.Save(photo, Path.Join(side, $"{i}.png"));
            }
        }

        bool InBoth(Pose pose) => KnownLenses.Board.Points.All(point =>
            Rig.Right.Project(Rig.RightFromLeft * (pose * point)) is { X: > 40 and < 600, Y: > 40 and < 440 });
    }

    public static StereoRig Rig { get; } = new(Webcam, Webcam, new(new Vec3(0.01, 0.08, -0.02), new(-0.08, 0.002, 0)));

    public string Left => Folder["left"];

    public string Right => Folder["right"];

    private static Lens Webcam => KnownLenses.Named("webcam");

    private ScratchFolder Folder { get; } = new();

    public void Dispose() => Folder.Dispose();

    /// <summary>Within half a millimetre and 0.2°.</summary>
    internal static void AssertTrue(StereoRig found)
    {
        Assert.InRange((found.RightFromLeft.Translation - Rig.RightFromLeft.Translation).Length, 0, 0.0005);
        Assert.InRange(double.RadiansToDegrees(found.RightFromLeft.AngleTo(Rig.RightFromLeft)), 0, 0.2);
    }
}
