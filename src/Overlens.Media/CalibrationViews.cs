using Overlens.Calibration;

namespace Overlens.Media;

/// <summary>A target's points as they were found in footage. They can be solved again, as for another model.</summary>
public sealed class CalibrationViews
{
    private readonly Target _target;
    private readonly SearchedCamera[] _cameras;

    internal CalibrationViews(Target target, SearchedCamera[] cameras, string? choice) =>
        (_target, _cameras, Choice) = (target, cameras, choice);

    /// <summary>How many photos or picked frames each camera has, be the target in them or not.</summary>
    public int Count => _cameras[0].Pictures.Length;

    /// <summary>For a video, a sentence or two on how its frames were picked. Null for photos.</summary>
    public string? Choice { get; }

    /// <summary>Finds each camera's lens, and for a pair the pose between them.</summary>
    /// <param name="model">The formula to fit, or null for the one that predicts held-out views best.</param>
    /// <param name="warn">Hears of each view that is left out, also when solving then fails.</param>
    /// <param name="cancellation">Stops the work between its steps.</param>
    /// <exception cref="InputException">
    /// The views differ in size, are too few or too alike, or no lens or rig explains them.
    /// </exception>
    public CameraCalibration Solve(
        LensModel? model = null, Action<string>? warn = null, CancellationToken cancellation = default)
    {
        ViewSet[] sets = Array.ConvertAll(
            _cameras, camera => ViewSet.Of(_target, camera.Name, camera.Pictures) with { Area = camera.Area });

        // Said before solving, since they may be why it fails.
        List(sets.SelectMany(set => set.LeftOut));
        LensFit[] fits = Array.ConvertAll(sets, set =>
        {
            cancellation.ThrowIfCancellationRequested();
            return LensSolver.Solve(set, model);
        });
        StereoFit? stereo = fits is [var left, var right] ? PairSolver.Solve(left, right) : null;
        fits = stereo is null ? fits : [stereo.Left, stereo.Right];
        List(fits.Zip(sets).SelectMany(camera => camera.First.Source.LeftOut.Except(camera.Second.LeftOut)));
        cancellation.ThrowIfCancellationRequested();
        return new(_target, fits, stereo, [.. _cameras.Select(camera => camera.Example)]);

        void List(IEnumerable<LeftOutView> leftOut)
        {
            foreach (LeftOutView view in leftOut)
                warn?.Invoke($"Left out {view.Name}: {view.Reason}.");
        }
    }
}
