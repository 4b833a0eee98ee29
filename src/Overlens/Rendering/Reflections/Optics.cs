using System.Numerics;
using Overlens.Scenes;

namespace Overlens.Rendering.Reflections;

/// <summary>What is around one object in one frame, for its mirroring, metal and glass parts to look up.</summary>
internal sealed class Optics
{
    public CubeMap Cube { get; set; } = null!;

    /// <summary>Turns directions into the cube's frame.</summary>
    public Matrix4x4 CubeFromCamera { get; set; }

    /// <summary>How the cube was folded from the frame; null if it is a panorama.</summary>
    public Fold? Fold { get; set; }

    /// <summary>What glass shows of the frame; null if it shows the cube alone.</summary>
    public Backdrop? Backdrop { get; set; }
}

/// <summary>
/// The frame, with the virtual things that are behind glass drawn on it, and the way from a direction into it.
/// </summary>
internal sealed class Backdrop
{
    public TextureMap Picture { get; set; } = null!;

    public LensTable Lens { get; set; } = null!;

    public LitArea Area { get; set; }

    /// <summary>
    /// Whether the picture holds the virtual things alone, over nothing and with premultiplied colour, to go over a
    /// panorama.
    /// </summary>
    public bool IsClear { get; set; }
}
