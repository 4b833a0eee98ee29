using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Calibration;

/// <summary>How one lens model did on the views.</summary>
/// <param name="Model">The model.</param>
/// <param name="Fit">Its best fit, or null if it has none.</param>
/// <param name="Problem">Why it has none, as a clause.</param>
internal sealed record ModelTrial(LensModel Model, Bundle? Fit, string? Problem = null)
{
    /// <summary>
    /// In degrees off the axis. Brown's formula goes by the tangent, which no polynomial tames beyond this.
    /// </summary>
    private const double WidestBrownAngle = 85;

    /// <summary>Held-out errors within this ratio are a tie.</summary>
    private const double Tie = 1.02;

    /// <summary>A held-out error that is higher by this ratio loses even if a single view is the cause.</summary>
    private const double Rout = 1.1;

    /// <summary>One that is higher by this ratio is a worse lens, however much more of the picture it sees.</summary>
    private const double NotClose = 1.2;

    /// <summary>
    /// The share of the lit picture that may lack rays unnoticed: a mask's glow, or the corners' tips.
    /// </summary>
    private const double LeastBlindness = 0.02;

    /// <summary>The highest terms are the first to fold a lens, and so many may be held at zero.</summary>
    private const int MostHeld = 2;

    /// <summary>Keeps the linear fit of a radial curve solvable, in focal lengths squared.</summary>
    private const double Ridge = 1e-10;

    /// <summary>
    /// Simplest first. Brown's has a number more than the fisheye, but is the one that every program reads.
    /// </summary>
    public static IReadOnlyList<LensModel> Preference { get; } =
        [LensModel.Brown, LensModel.Fisheye, LensModel.Rational];

    public double Rms => Fit is null ? double.NaN : FittedView.RmsOf(Fit.Fitted(0));

    public double HeldOutRms => Fit is null ? double.NaN : Math.Sqrt(HeldOut.Sum() / Fit.PointCount);

    /// <summary>The share of the lit picture for which the lens has no rays.</summary>
    private double Blindness { get; init; }

    private double[] HeldOut { get; } = Fit is null ? [] : Precision.HeldOutCosts(Fit);

    /// <summary>Fits a model, starting from a fit of the fisheye model.</summary>
    public static ModelTrial Run(LensModel model, Bundle fisheye, ViewSet set)
    {
        double widest = fisheye.Fitted(0).Max(view => view.WidestAngle), degrees = double.RadiansToDegrees(widest);
        if (model != LensModel.Fisheye && degrees > WidestBrownAngle)
            return new(
                model, null, FormattableString.Invariant($"it can't describe points {degrees:F0}° off the axis"));

        IEnumerable<Camera> starts = model switch
        {
            LensModel.Fisheye => fisheye.Cameras,
            LensModel.Brown => [Imitation(fisheye.Cameras[0], widest, model, denominator: false)],
            _ => ((bool[])[true, false])
                .Select(denominator => Imitation(fisheye.Cameras[0], widest, model, denominator)),
        };
        if (Fitted(starts, fisheye, set) is not { Fit.Cameras: [var free] } full)
            return new(model, null, "it folds back inside the area that the points cover");

        // Brown's last term is its only one to spare, and a rational lens has none.
        int spare = model switch { LensModel.Fisheye => MostHeld, LensModel.Brown => 1, _ => 0 };
        return full.OrWider(Enumerable.Range(1, spare).Select(held => Fitted(
            [free with { Values = [.. free.Values[..^held], .. new double[held]], Free = free.Values.Length - held }],
            full.Fit, set)));
    }

    /// <summary>
    /// The simplest trial that no other clearly beats, unless one that is close sees more of the picture. Null if none
    /// has a fit.
    /// </summary>
    public static ModelTrial? Choose(IEnumerable<ModelTrial> trials)
    {
        ModelTrial[] fitted = [.. trials.Where(trial => trial.Fit is not null)];
        return fitted.FirstOrDefault(trial => !fitted.Any(other => other.Beats(trial)))?.OrWider(fitted);
    }

    /// <summary>Whether the real lens, which ends where its polynomial folds, misses some point or pixel.</summary>
    public static bool Folds(Bundle bundle, int camera, ViewSet set)
    {
        Lens lens = bundle.Cameras[camera].ToLens(set.Width, set.Height);
        return bundle.Fitted(camera)
            .Any(fitted => fitted.View.Points.Any(point => !lens.Project(fitted.CameraFromPoints * point).IsFinite)
            || fitted.View.Pixels.Any(pixel => !lens.Unproject(pixel).IsFinite));
    }

    /// <summary>The fit from the first start that leads to a lens.</summary>
    private static ModelTrial? Fitted(IEnumerable<Camera> starts, Bundle posed, ViewSet set)
    {
        Bundle? fit = starts.Select(camera => (posed with { Cameras = [camera] }).MinimizeUnbiased())
            .FirstOrDefault(bundle => double.IsFinite(bundle.Cost()) && !Folds(bundle, 0, set));
        if (fit is null)
            return null;
        Lens lens = fit.Cameras[0].ToLens(set.Width, set.Height);
        return new(fit.Cameras[0].Model, fit)
        {
            Blindness = set.Area.Samples(set).Average(pixel => lens.Unproject(pixel).IsFinite ? 0 : 1),
        };
    }

    /// <summary>
    /// This, or if it lacks rays, the close one that lacks the fewest. Another is close if its error is higher by less
    /// than the share of the picture that it gains.
    /// </summary>
    private ModelTrial OrWider(IEnumerable<ModelTrial?> others) => Blindness <= LeastBlindness ? this : others
        .Where(other => other?.Blindness < Blindness / 2
            && other.HeldOutRms < Math.Min(1 + Blindness - other.Blindness, NotClose) * HeldOutRms)
        .MinBy(other => Math.Max(other!.Blindness, LeastBlindness)) ?? this;

    /// <summary>By more than a tie, and by more than the standard error of the gain from view to view.</summary>
    private bool Beats(ModelTrial other)
    {
        if (!(HeldOutRms * Tie < other.HeldOutRms))
            return false;
        double[] gains = [.. other.HeldOut.Zip(HeldOut, (theirs, ours) => theirs - ours)];
        double mean = gains.Average();
        return gains.Length < 2 || HeldOutRms * Rout < other.HeldOutRms
            || mean * mean > gains.Sum(gain => (gain - mean) * (gain - mean)) / (gains.Length * (gains.Length - 1.0));
    }

    /// <summary>
    /// The lens with nearly a fisheye's radial curve: radius·denominator = tan θ·numerator is linear in the
    /// coefficients.
    /// </summary>
    private static Camera Imitation(Camera fisheye, double widest, LensModel model, bool denominator)
    {
        const int Samples = 32;
        int size = denominator ? 6 : 3;
        double[] matrix = new double[size * size], right = new double[size], v = fisheye.Values;
        for (int i = 1; i <= Samples; i++)
        {
            double r = Math.Tan(widest * i / Samples), r2 = r * r;
            double radius = (fisheye.Project(new(r, 0, 1)).X - v[2]) / v[0];
            double[] row =
                [r * r2, r * r2 * r2, r * r2 * r2 * r2, -radius * r2, -radius * r2 * r2, -radius * r2 * r2 * r2];
            NormalEquations.Add(matrix, right, row.AsSpan(0, size), radius - r);
        }

        for (int i = 0; i < size; i++)
            matrix[i * size + i] += Ridge;
        double[] k = [.. Factorizations.Solve(matrix, right) ?? new double[size], 0, 0, 0];
        double[] values = [.. v[..Camera.MatrixValues], k[0], k[1], 0, 0, k[2], k[3], k[4], k[5]];
        return new(model, model == LensModel.Rational ? values : values[..Camera.BrownValues]);
    }
}
