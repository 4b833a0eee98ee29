using Overlens.Calibration;

namespace Overlens.Media;

/// <summary>All that is kept of one camera's footage.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Pictures">Its photos, or frames of its video.</param>
/// <param name="Area">The part of the frame that was ever lit.</param>
/// <param name="Example">The picture for a report, if one was wanted.</param>
internal sealed record SearchedCamera(string Name, Exposure[] Pictures, PictureArea Area, ExamplePicture? Example);
