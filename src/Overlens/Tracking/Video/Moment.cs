using Overlens.Imaging;
using Overlens.Lenses;

namespace Overlens.Tracking.Video;

/// <summary>A frame, and how it stands to the one before.</summary>
/// <param name="Luma">Its grey levels.</param>
/// <param name="Lens">Its lens.</param>
/// <param name="Seconds">The time since the one before.</param>
/// <param name="AfterCut">Whether it looks unrelated to that.</param>
/// <param name="Follows">Whether it may be related even so.</param>
internal readonly record struct Moment(LumaView Luma, Lens Lens, double Seconds, bool AfterCut, bool Follows);
