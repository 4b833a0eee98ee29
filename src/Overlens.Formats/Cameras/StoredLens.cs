using Overlens.Lenses;

namespace Overlens.Formats;

/// <summary>A lens as OpenCV's and ROS's files hold it.</summary>
internal sealed class StoredLens
{
    /// <param name="lens">The lens.</param>
    /// <param name="path">The file that it is for, to name if it can't be written.</param>
    public StoredLens(Lens lens, string path)
    {
        if (lens is OffCenterLens)
        {
            throw new InputException(
                $"'{path}' can't be written: this lens has ARToolKit's distortion with a centre or "
                    + "scale of its own, which OpenCV's files can't hold. "
                    + "Keep its camera_para.dat, or calibrate anew.");
        }

        if (lens is not (PinholeLens or BrownLens or FisheyeLens))
            throw new InputException(
                $"'{path}' can't be written: a camera file holds only a pinhole, Brown or fisheye lens.");

        Intrinsics k = lens.Intrinsics;
        Matrix = [k.Fx, k.Skew, k.Cx, 0, k.Fy, k.Cy, 0, 0, 1];

        // OpenCV's fisheye functions want exactly four coefficients, and ROS's plumb_bob five.
        Coefficients = new double[Math.Max(lens.Coefficients.Count, lens is FisheyeLens ? 4 : 5)];
        lens.Coefficients.ToArray().CopyTo(Coefficients, 0);
        Model = lens is FisheyeLens ? "equidistant" : Coefficients.Length > 5 ? "rational_polynomial" : "plumb_bob";
    }

    public double[] Matrix { get; }

    public double[] Coefficients { get; }

    /// <summary>ROS's name for it.</summary>
    public string Model { get; }
}
