using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Calibration;

/// <summary>A calibrated lens, and how well it explains its views.</summary>
public sealed class LensFit
{
    /// <param name="source">What was to be fitted, with all that has been left out of it.</param>
    /// <param name="bundle">The solution.</param>
    /// <param name="camera">Which of the solution's cameras this is.</param>
    /// <param name="trials">The models that were tried.</param>
    internal LensFit(ViewSet source, Bundle bundle, int camera, IReadOnlyList<ModelTrial> trials)
    {
        (Source, Camera, Trials) = (source, bundle.Cameras[camera], trials);
        Lens = Camera.ToLens(source.Width, source.Height).KnownAs(source.Turn);
        Views = bundle.Fitted(camera);
        Rms = FittedView.RmsOf(Views);
        Deviations = new double[Camera.Values.Length];
        Precision.Deviations(bundle).AsSpan(bundle.OffsetOf(camera), Camera.Free).CopyTo(Deviations);
    }

    /// <summary>Finds a lens from three or more views of a target. It needs no first guess.</summary>
    /// <param name="target">What the pictures show.</param>
    /// <param name="width">The pictures' width.</param>
    /// <param name="height">The pictures' height.</param>
    /// <param name="views">What <see cref="Target.Find"/> gave for each picture.</param>
    /// <param name="model">The formula to fit, or null for the one that predicts held-out views best.</param>
    /// <exception cref="InputException">The views are too few or too alike, or no lens explains them.</exception>
    public static LensFit Solve(
        Target target, int width, int height, IEnumerable<TargetView> views, LensModel? model = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        Exposure[] pictures = [.. views.Select((view, i) => new Exposure(i, $"view {i}", width, height, view))];
        return LensSolver.Solve(ViewSet.Of(target, "the calibration", pictures), model);
    }

    /// <summary>The lens, at the pictures' size.</summary>
    public Lens Lens { get; }

    /// <summary>The formula that was fitted.</summary>
    public LensModel Model => Camera.Model;

    /// <summary>
    /// The root of the mean squared pixel distance over every point of the used views, as OpenCV gives it.
    /// </summary>
    public double Rms { get; }

    /// <summary>Why each view that was not used was left out, by its place among the views.</summary>
    public IReadOnlyDictionary<int, string> LeftOut =>
        Source.LeftOut.ToDictionary(view => view.Number, view => view.Reason);

    /// <summary>How many views were used.</summary>
    public int ViewsUsed => Views.Length;

    /// <summary>The standard deviations of the focal lengths and the principal point, in pixels.</summary>
    public (double Fx, double Fy, double Cx, double Cy) Uncertainty =>
        (Deviations[0], Deviations[1], Deviations[2], Deviations[3]);

    /// <summary>How far the lens can be trusted, in a few words for the user, such as "Good" or "Rough".</summary>
    public string Grade => Verdict.Grade;

    /// <summary>What would improve the calibration, each a finding and the next step. None if all is well.</summary>
    public IReadOnlyList<string> Advice => Verdict.Advice;

    internal Verdict Verdict => field ??= new(this);

    internal ViewSet Source { get; }

    internal Camera Camera { get; }

    internal FittedView[] Views { get; }

    internal IReadOnlyList<ModelTrial> Trials { get; }

    /// <summary>The standard deviation of each of the camera's values; zero for one that was held at zero.</summary>
    internal double[] Deviations { get; }

    /// <summary>The focal length's standard deviation as a share of it.</summary>
    internal double FocalDoubt => Math.Max(Deviations[0] / Camera.Values[0], Deviations[1] / Camera.Values[1]);

    /// <summary>One of the views under each numbering of its points.</summary>
    internal FittedView[] Readings(FittedView fitted) =>
    [
        fitted,
        .. fitted.View.Renumberings.Select(points => fitted.View with { Points = points })
            .Select(view => fitted with { View = view, CameraFromPoints = RayPose.Solve(Camera, Lens, view) }),
    ];
}

/// <summary>
/// A view with its pose, and for each point the step in pixels from where the lens puts it to where it was seen.
/// </summary>
internal sealed record FittedView(View View, Pose CameraFromPoints, Vec2[] Residuals)
{
    public double Rms => RmsOf([this]);

    /// <summary>In radians from the lens's axis.</summary>
    public double WidestAngle => View.Points.Max(point => (CameraFromPoints * point).AngleTo(new(0, 0, 1)));

    public static double RmsOf(IEnumerable<FittedView> views) =>
        Math.Sqrt(views.SelectMany(view => view.Residuals).Average(miss => miss.Dot(miss)));

    /// <summary>
    /// In degrees: the widest angle between the planes of two views, to within a factor of two at worst.
    /// </summary>
    public static double TiltRange(IEnumerable<FittedView> views)
    {
        Vec3[] normals =
            [.. views.Select(view => view.CameraFromPoints.Axes * new PointSpread(view.View.Points).Axes.Z)];
        Vec3 extreme = normals.MaxBy(normal => Sine(normal, normals[0]));
        return double.RadiansToDegrees(Math.Asin(normals.Max(normal => Sine(normal, extreme))));

        static double Sine(Vec3 a, Vec3 b) => Math.Min(a.Cross(b).Length, 1);
    }
}
