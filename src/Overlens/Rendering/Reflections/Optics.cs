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

    /// <summary>The frame, for glass and for the mirrored ground; null if there is the cube alone.</summary>
    public Backdrop? Backdrop { get; set; }

    /// <summary>A factor on the cube's colours: a panorama has not been through the camera, as the video has.</summary>
    public Vector3 Gain { get; set; }

    /// <summary>Whether mirrored rays that meet the marker's plane take the backdrop there.</summary>
    public bool ShowsGround { get; set; }

    /// <summary>
    /// The other virtual things as a premultiplied panorama from <see cref="Center"/>; null for none.
    /// </summary>
    public TextureMap? Others { get; set; }

    public Vector3 Center { get; set; }

    /// <summary>How far a mirrored ray is taken to go before it meets one of them.</summary>
    public float OthersReach { get; set; }
}
