using Overlens.Imaging;
using Overlens.Media.Video;

namespace Overlens.Media.Comics;

/// <summary>Chooses the frames of a clip that become panels, and keeps no others.</summary>
internal abstract class FramePicker
{
    /// <summary>A booklet of a dozen pages. More is a slip of the finger, and all panels wait in memory.</summary>
    public const int MostPanels = 100;

    /// <summary>
    /// Frames. A time that is a frame's start, rounded as it is typed, must not fall to the frame before.
    /// </summary>
    private const double Rounding = 0.05;

    /// <summary>Seconds by which a video may be longer than its header says.</summary>
    private const double LengthDoubt = 1;

    /// <summary>Refuses what can be refused before a frame is read.</summary>
    /// <returns>The count of panels that there will be at most, and whether it is to be expected exactly.</returns>
    public abstract (int Count, bool Exact) Plan(MediaReader input);

    /// <summary>Reads the input, and gives what <paramref name="develop"/> makes of the picked frames.</summary>
    /// <param name="input">The clip.</param>
    /// <param name="develop">Makes a panel of a frame, which it neither changes nor keeps.</param>
    /// <param name="step">Called for each frame that is read. It may throw to end the work.</param>
    public abstract IReadOnlyList<T> Pick<T>(MediaReader input, Func<Frame, T> develop, Action step);

    /// <summary>The frame that shows at a time.</summary>
    protected static double FrameAt(double seconds, MediaReader input) =>
        Math.Floor(seconds * input.FrameRate + Rounding);

    /// <summary>A count of frames that the input doesn't exceed, if one is known.</summary>
    protected static double? MostFrames(MediaReader input) =>
        input.FrameCount + (input is VideoReader ? Math.Ceiling(LengthDoubt * input.FrameRate) : 0);
}
