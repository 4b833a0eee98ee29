using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Imaging;

namespace Overlens.Media;

/// <summary>
/// Photos or a video of a target, from one camera or from a stereo pair. <see cref="Search"/> finds the target in
/// them, and <see cref="CalibrationViews.Solve"/> the cameras from that.
/// </summary>
public sealed class CalibrationFootage : IDisposable
{
    private readonly Target _target;
    private readonly List<TargetFootage> _cameras = [];
    private bool _spent;

    /// <summary>Opens the footage, and checks that a pair's belongs together.</summary>
    /// <param name="target">What it shows.</param>
    /// <param name="input">The only or the left camera's: a folder of photos, or a video.</param>
    /// <param name="right">The right camera's, whose pictures go with the left one's by order.</param>
    /// <exception cref="InputException">An input can't be read, or the two can't be paired.</exception>
    /// <exception cref="FfmpegMissingException">An input needs FFmpeg, which is not installed.</exception>
    public CalibrationFootage(Target target, string input, string? right = null)
    {
        if (input == right)
            throw new InputException(
                $"{input} is given for both cameras. Give the right camera's pictures with --right.");
        _target = target;
        try
        {
            _cameras.Add(new(input));
            if (right is not null)
                _cameras.Add(new(right));
            Warnings = _cameras is [var one, var other] ? CheckPair(one, other) : [];
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>What to call the footage in a message.</summary>
    public string Name => string.Join(" and ", _cameras.Select(camera => camera.Name));

    /// <summary>About how many pictures all cameras have, for a progress bar. Null where that can't be known.</summary>
    public int? PictureCount => _cameras.Aggregate((int?)0, (sum, camera) => sum + camera.Count);

    /// <summary>What the user should hear before the search.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The most threads to search on; 0 for one a processor.</summary>
    public int Threads { get; init; }

    /// <summary>
    /// Whether the search keeps a small copy of one picture a camera, which a report shows with and without its
    /// distortion. It does unless told otherwise.
    /// </summary>
    public bool KeepsExample { get; init; } = true;

    /// <summary>
    /// A tracker's pose for each picture, to find the only or the left camera's place on its carrier.
    /// </summary>
    public HandPoses? Poses { get; init; }

    internal bool IsStereo => _cameras.Count > 1;

    /// <summary>All that is read, which no output may replace.</summary>
    internal string[] Files =>
        [.. _cameras.SelectMany(camera => camera.Files), .. TargetSpec.Files(_target.Name), .. Poses?.Files ?? []];

    /// <summary>
    /// Looks for the target in every photo, or all through a video, of which it picks the sharpest and most varied
    /// frames. Footage can be searched once.
    /// </summary>
    /// <param name="warn">Hears of stray files and of damage, also when the search then fails.</param>
    /// <param name="progress">Called after each picture, on any thread.</param>
    /// <param name="cancellation">Stops the search.</param>
    /// <exception cref="InputException">
    /// A camera never shows the target, a pair never does at once, or the poses are not one for each picture.
    /// </exception>
    public CalibrationViews Search(
        Action<string>? warn = null, Action? progress = null, CancellationToken cancellation = default)
    {
        if (_spent)
            throw new InvalidOperationException("This footage has been searched or disposed. Open it again.");
        _spent = true;
        List<SearchedCamera> searched = [];
        foreach (TargetFootage camera in _cameras)
        {
            camera.KeepsExample = KeepsExample;
            searched.Add(camera.Search(_target, _cameras[0].Count, Threads, () =>
            {
                cancellation.ThrowIfCancellationRequested();
                progress?.Invoke();
            }));
            foreach (string warning in camera.Warnings)
                warn?.Invoke(warning);
            ViewSet.RequireTarget(camera.Name, searched[^1].Pictures);
        }

        if (Poses is { BaseFromHand.Count: var poses } && poses != searched[0].Length)
        {
            throw new InputException($"{Poses.Name} has {poses} poses, but {searched[0].Name} has {searched[0].Length} "
                + "pictures. They go together by order, so give one for each.");
        }

        Exposure[] all = [.. searched.SelectMany(camera => camera.Pictures)];
        searched = searched.ConvertAll(camera => camera with { Pictures = Exposure.Agreeing(camera.Pictures, all) });
        return _cameras[0].IsVideo ? Pick(searched) : new(_target, [.. searched], SensorNote(searched), Poses);
    }

    /// <summary>Closes the videos. What a search has found stays usable.</summary>
    public void Dispose()
    {
        _spent = true;
        _cameras.ForEach(camera => camera.Dispose());
    }

    private static string[] CheckPair(TargetFootage left, TargetFootage right)
    {
        if (left.IsVideo != right.IsVideo || (!left.IsVideo && left.Count != right.Count))
        {
            throw new InputException($"{Holdings(left)}, but {Holdings(right)}. They are paired by order, "
                + "so give two videos, or two folders with as many pictures each.");
        }

        return left.Count is { } first && right.Count is { } second && Math.Abs(first - second) > 1
            ? [$"{left.Name} has {first} frames and {right.Name} has {second}. They must start at the same moment."]
            : [];

        static string Holdings(TargetFootage camera) => camera switch
        {
            { IsVideo: true } => $"{camera.Name} is a video",
            { Count: null or 1 } => $"{camera.Name} has 1 picture",
            _ => $"{camera.Name} has {camera.Count} pictures",
        };
    }

    private static string? SensorNote(List<SearchedCamera> cameras) =>
        cameras.Find(camera => camera.Turn == PictureTurn.None) is { } mixed
            ? $"The photos of {mixed.Name} are turned in different ways, so the lens is measured as the sensor lies."
            : null;

    private CalibrationViews Pick(List<SearchedCamera> videos)
    {
        Exposure[] all = videos[0].Pictures;
        Exposure[][] picked = videos is [_, var right] && FrameChoice.Pick(all, right.Pictures) is var pairs
            ? [pairs.Left, pairs.Right]
            : [FrameChoice.Pick(all)];
        if (picked[0].Length == 0)
            throw new InputException($"No frame shows the target in both {Name}. Hold it where both cameras see it.");
        return new(
            _target,
            [.. videos.Zip(picked, (video, frames) => video with { Pictures = frames })],
            $"The target is in {all.Count(frame => frame.Found)} of the {all.Length} searched frames of "
            + $"{videos[0].Name}. Picked the {picked[0].Length} sharpest and most varied.",
            Poses);
    }
}
