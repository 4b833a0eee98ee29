namespace Overlens.Calibration;

/// <summary>The formulas that a calibration can fit.</summary>
public enum LensModel
{
    /// <summary>OpenCV's usual lens: k1, k2, p1, p2, k3.</summary>
    Brown,

    /// <summary>Brown's with a denominator, k4, k5, k6, for wide lenses.</summary>
    Rational,

    /// <summary>OpenCV's fisheye, k1 to k4, which also sees past 180°.</summary>
    Fisheye,
}
