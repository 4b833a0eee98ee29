using Overlens.Calibration;
using Overlens.Formats;

namespace Overlens.Media;

/// <summary>A target's points as they were found in footage. They can be solved again, as for another model.</summary>
public sealed class CalibrationViews
{
    private readonly Target _target;
    private readonly SearchedCamera[] _cameras;
    private readonly HandPoses? _poses;

    internal CalibrationViews(Target target, SearchedCamera[] cameras, string? choice, HandPoses? poses) =>
        (_target, _cameras, Choice, _poses) = (target, cameras, choice, poses);

    /// <summary>How many photos or picked frames each camera has, be the target in them or not.</summary>
    public int Count => _cameras[0].Pictures.Length;

    /// <summary>A sentence or two on how a video's frames were picked, or photos were turned. Otherwise null.</summary>
    public string? Choice { get; }

    /// <summary>
    /// Finds each camera's lens, for a pair the pose between them, and with poses the place on a carrier.
    /// </summary>
    /// <param name="model">The formula to fit, or null for the one that predicts held-out views best.</param>
    /// <param name="warn">Hears of each view that is left out, also when solving then fails.</param>
    /// <param name="cancellation">Stops the work between its steps.</param>
    /// <exception cref="InputException">
    /// The views differ in size, are too few or too alike, or no lens, rig or carrier explains them.
    /// </exception>
    public CameraCalibration Solve(
        LensModel? model = null, Action<string>? warn = null, CancellationToken cancellation = default)
    {
        ViewSet[] sets = Array.ConvertAll(_cameras, camera => camera.Views(_target));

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
        HandEyeFit? handEye =
            _poses is null ? null : HandEyeSolver.Solve(fits[0], _poses.BaseFromHand, refinesLens: stereo is null);
        fits[0] = handEye?.Camera ?? fits[0];
        foreach (LeftOutView view in handEye?.LeftOut ?? [])
            warn?.Invoke($"{view.Name} counts for the lens alone: {view.Reason}.");
        return new(_target, fits, stereo, [.. _cameras.Zip(sets, (camera, set) => camera.Of(set).Example)])
        {
            HandEye = handEye,
            Poses = _poses,
        };

        void List(IEnumerable<LeftOutView> leftOut)
        {
            foreach (LeftOutView view in leftOut)
                warn?.Invoke($"Left out {view.Name}: {view.Reason}.");
        }
    }
}
