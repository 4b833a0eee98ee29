using System.Numerics;
using Overlens.Imaging;

namespace Overlens.OpenGL.Views;

/// <summary>One undistorted picture of a part of a face.</summary>
/// <param name="Face">The face.</param>
/// <param name="Drawn">The part that its texels cover.</param>
/// <param name="Owned">The part whose rays it answers for. The rest is a margin for filtering.</param>
/// <param name="Width">Texels across.</param>
/// <param name="Height">Texels down.</param>
/// <param name="Pixels">The frame's pixels that may see the owned part.</param>
/// <param name="FirstReach">Where the face's reaches start in the plan's list.</param>
internal readonly record struct View(
    Face Face, Region Drawn, Region Owned, int Width, int Height, PixelBox Pixels, int FirstReach)
{
    /// <summary>Texels to a unit of the plane.</summary>
    public Vector2 Scale => new Vector2(Width, Height) / Drawn.Size;

    /// <summary>A point's texel is x and y over z after this.</summary>
    public Matrix4x4 TexelsFromCamera => Face.PlaneFromCamera * Matrix4x4.Identity with
    {
        M11 = Scale.X,
        M22 = Scale.Y,
        M31 = -Drawn.Low.X * Scale.X,
        M32 = -Drawn.Low.Y * Scale.Y,
    };

    /// <summary>The top row comes first in memory, so OpenGL takes the picture to be upside down.</summary>
    public Matrix4x4 ClipFromCamera(float near, float far) => TexelsFromCamera * new Matrix4x4
    {
        M11 = 2f / Width,
        M22 = 2f / Height,
        M31 = -1,
        M32 = -1,
        M33 = (far + near) / (far - near),
        M43 = -2 * far * near / (far - near),
        M34 = 1,
    };
}
