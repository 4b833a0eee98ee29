using Overlens.Calibration;
using Overlens.Imaging;
using Overlens.Pipeline;

namespace Overlens.Displays;

/// <summary>
/// Shows a projector's patterns and photographs each. A flash of white first measures how far each camera lags. Then a
/// picture is taken once that lag has passed and it has changed and settled; or, as fine stripes may all look alike,
/// once it has stayed the same for much longer.
/// </summary>
/// <param name="screens">All projectors. Those that are not being captured are kept black.</param>
/// <param name="cameras">Each camera's name for messages, and its frames, timed in seconds.</param>
internal sealed class PatternCapture(
    IReadOnlyList<IScreen> screens, IEnumerable<(string Name, FrameSource Frames)> cameras) : IDisposable
{
    public const double DefaultTimeLimit = 10;

    /// <summary>Seconds of black at first, for old frames to drain and the noise to be measured.</summary>
    private const double WarmUp = 2;

    /// <summary>
    /// A picture that doesn't change is taken after so many times the lag, and at least so many seconds.
    /// </summary>
    private const double PatientLags = 3, LeastPatience = 1;

    /// <summary>
    /// The stripes of so many bits are too wide to be blurred away, so their inverse must look different.
    /// </summary>
    private const int CoarseBits = 3;

    private readonly CameraWatch[] _watches =
        [.. cameras.Select(camera => new CameraWatch(camera.Name, camera.Frames))];

    /// <summary>Seconds that a picture may take to change and settle, on top of any wait that is planned.</summary>
    public double TimeLimit { get; init; } = DefaultTimeLimit;

    /// <summary>Called between frames. It may throw to stop the capture.</summary>
    public Action Waiting { get; init; } = () => { };

    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>Captures one projector, and leaves it black.</summary>
    /// <param name="screen">The projector.</param>
    /// <param name="take">
    /// Gets each pattern's number, each camera's number and its grey picture, which it must not keep.
    /// </param>
    /// <exception cref="InputException">A camera doesn't see the patterns, or its picture doesn't settle.</exception>
    public void Run(IScreen screen, Action<int, int, Frame> take)
    {
        var code = new GrayCode(screen.Size.Width, screen.Size.Height);
        foreach (IScreen each in screens)
        {
            using var black = new Frame(each.Size.Width, each.Size.Height, PixelFormat.Gray8);
            each.Show(black);
        }

        Settle($"black on {screen.Name}", WarmUp, WarmUp, learnNoise: true);
        double lag = Flash(screen, code);
        double patience = Math.Max(LeastPatience, PatientLags * lag);
        for (int index = 0; index < code.Count; index++)
        {
            int bit = index / 2 < code.ColumnBits ? index / 2 : index / 2 - code.ColumnBits;
            bool mustChange = index == code.Count - 1 || (index % 2 == 1 && bit < CoarseBits);
            Show(screen, code, index);
            Settle($"pattern {index} on {screen.Name}", lag, mustChange ? null : patience);
            foreach ((int camera, CameraWatch watch) in _watches.Index())
                take(index, camera, watch.Picture);
        }
    }

    public void Dispose() => Array.ForEach(_watches, watch => watch.Dispose());

    private static void Show(IScreen screen, GrayCode code, int index)
    {
        using Frame pattern = code.Pattern(index);
        screen.Show(pattern);
    }

    /// <summary>
    /// Shows white, then black, checks the exposure, and returns the slowest camera's lag in seconds.
    /// </summary>
    private double Flash(IScreen screen, GrayCode code)
    {
        Show(screen, code, code.Count - 2);
        Settle($"white on {screen.Name}", 0, null);
        double lag = _watches.Max(watch => watch.RestingSince);
        byte[][] whites = [.. _watches.Select(watch => watch.Picture.Packed.ToArray())];
        Show(screen, code, code.Count - 1);
        Settle($"black on {screen.Name}", 0, null);
        foreach ((CameraWatch watch, byte[] white) in _watches.Zip(whites))
        {
            var levels = WhiteLevels.Measure(white, watch.Picture.Packed.Span);
            if (levels.Lit <= levels.Darkened)
            {
                throw new InputException(
                    $"To {watch.Name}, white on {screen.Name} is no brighter than black. "
                    + "Set its exposure by hand, darken the room, "
                    + FormattableString.Invariant($"and check that it lags by less than {WarmUp} s."));
            }

            if (levels.IsOverexposed)
            {
                Warn($"The picture of {watch.Name} is overexposed: {100L * levels.Clipped / levels.Lit}% of what "
                    + $"{screen.Name} lights "
                    + "is clipped. That blurs the stripes; shorten the exposure and capture again.");
            }
        }

        return Math.Max(lag, _watches.Max(watch => watch.RestingSince));
    }

    /// <summary>Reads all cameras until each has a picture of what was just shown.</summary>
    /// <param name="shown">What that is, for messages.</param>
    /// <param name="least">Seconds before which no picture is taken.</param>
    /// <param name="patience">
    /// Seconds after which one that has not changed is taken too; null if it must change.
    /// </param>
    /// <param name="learnNoise">Whether to measure the noise meanwhile.</param>
    private void Settle(string shown, double least, double? patience, bool learnNoise = false)
    {
        Array.ForEach(_watches, watch => watch.Restart());
        for (bool done = false; !done;)
        {
            Waiting();
            done = true;
            foreach (CameraWatch watch in _watches)
            {
                watch.Step(learnNoise);
                if (watch.IsSettled && watch.Waited >= least && (watch.Waited >= patience || watch.HasChanged))
                    continue;
                done = false;
                if (watch.Waited > (patience ?? least) + TimeLimit)
                    throw TooLong(watch, shown);
            }
        }
    }

    private InputException TooLong(CameraWatch watch, string shown) => new(watch.IsSettled
        ? FormattableString.Invariant($"The picture of {watch.Name} did not change within {TimeLimit} s of {shown}. ")
            + "Check that the projector is on and on that output, and that the camera sees its light."
        : FormattableString.Invariant($"The picture of {watch.Name} did not settle within {TimeLimit} s of {shown}. ")
            + "Keep the room still, and set the exposure by hand to a whole number of the projector's frames so that "
            + "it doesn't flicker.");
}
