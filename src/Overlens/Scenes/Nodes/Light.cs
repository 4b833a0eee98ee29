using System.Numerics;

namespace Overlens.Scenes;

/// <summary>A light in the camera's frame.</summary>
/// <param name="Place">With w = 0 the unit direction towards it; with w = 1 its position.</param>
/// <param name="Power">
/// Linear red, green and blue: 1 shows a white surface that faces it as white. A point's is that at one metre, and
/// falls with the square of the distance.
/// </param>
/// <param name="Softness">The radians across that it looks, which soften its shadows.</param>
internal readonly record struct Light(Vector4 Place, Vector3 Power, float Softness = Light.UsualSoftness)
{
    /// <summary>20°, about a window's.</summary>
    public const float UsualSoftness = (float)(20 * Math.PI / 180);
}
