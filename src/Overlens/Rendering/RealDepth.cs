using Overlens.Rendering.Reflections;
using Overlens.Scenes;

namespace Overlens.Rendering;

/// <summary>
/// How near the real things of a frame are. Red and green hold the low and high byte of 1 / (1 + z) in metres, or
/// 0 where that is not known.
/// </summary>
internal sealed class RealDepth(TextureMap map, LensTable lens)
{
    /// <summary>
    /// A real thing must be nearer by this share to hide a virtual one, or a noisy table would eat what lies on it.
    /// </summary>
    public const float Tolerance = 0.02f;

    /// <summary>Hiding sets in over one such part of the values: about half a per cent at a metre.</summary>
    public const float Steepness = 800;

    public TextureMap Map => map;

    public LensTable Lens => lens;
}
