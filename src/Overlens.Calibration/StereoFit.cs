namespace Overlens.Calibration;

/// <summary>A calibrated pair of cameras, and how well it explains its views.</summary>
public sealed class StereoFit
{
    internal StereoFit(LensFit left, LensFit right, int pairs, double baselineDeviation, double separateRms) =>
        (Left, Right, Pairs, BaselineDeviation, SeparateRms) = (left, right, pairs, baselineDeviation, separateRms);

    /// <summary>Both lenses and the pose between them.</summary>
    public StereoRig Rig => new(Left.Lens, Right.Lens, Right.Camera.FromFirst);

    /// <summary>The left camera, after both were fitted together.</summary>
    public LensFit Left { get; }

    /// <summary>The right one.</summary>
    public LensFit Right { get; }

    /// <summary>How many of the used views both cameras saw. The others count for their own lens.</summary>
    public int Pairs { get; }

    /// <summary>The root of the mean squared pixel distance over every point of both cameras' used views.</summary>
    public double Rms => FittedView.RmsOf([.. Left.Views, .. Right.Views]);

    /// <summary>The baseline's standard deviation in metres, at most.</summary>
    public double BaselineDeviation { get; }

    /// <summary>What concerns the pair as a whole, each a finding and the next step. None if all is well.</summary>
    public IReadOnlyList<string> Advice => [.. Verdict.AdviceOn(this)];

    /// <summary>The error that the lenses had each on its own.</summary>
    internal double SeparateRms { get; }
}
