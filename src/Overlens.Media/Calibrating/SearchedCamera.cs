using Overlens.Calibration;
using Overlens.Imaging;

namespace Overlens.Media;

/// <summary>What is kept of the look of all pictures of one size.</summary>
/// <param name="Area">The part of the frame that was ever lit.</param>
/// <param name="Example">The picture for a report, if one was wanted.</param>
internal sealed record Impression(PictureArea Area, ExamplePicture? Example);

/// <summary>All that is kept of one camera's footage.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Pictures">Its photos, or frames of its video.</param>
/// <param name="Impressions">By size, since it is not yet known which pictures are strays.</param>
/// <param name="Turn">How the pictures were turned from their stored form; null if none has a flag or EXIF.</param>
internal sealed record SearchedCamera(
    string Name, Exposure[] Pictures, IReadOnlyDictionary<(int Width, int Height), Impression> Impressions,
    PictureTurn? Turn)
{
    /// <summary>How many photos or frames there were, searched or not.</summary>
    public int Length { get; init; }

    public ViewSet Views(Target target)
    {
        var set = ViewSet.Of(target, Name, Pictures);
        return set with { Area = Of(set).Area, Turn = Turn };
    }

    public Impression Of(ViewSet set) => Impressions[(set.Width, set.Height)];
}
