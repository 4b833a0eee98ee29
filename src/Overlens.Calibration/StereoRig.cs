using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Calibration;

/// <summary>Two cameras that are fixed to each other.</summary>
/// <param name="Left">The first camera's lens.</param>
/// <param name="Right">The second camera's lens.</param>
/// <param name="RightFromLeft">Takes points in the left camera's frame to the right one's: OpenCV's R and T.</param>
public sealed record StereoRig(Lens Left, Lens Right, Pose RightFromLeft)
{
    /// <summary>The distance between the cameras in metres.</summary>
    public double Baseline => RightFromLeft.Translation.Length;
}
