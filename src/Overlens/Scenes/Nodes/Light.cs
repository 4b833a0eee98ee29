using System.Numerics;

namespace Overlens.Scenes;

/// <summary>A light in the camera's frame.</summary>
/// <param name="Place">With w = 0 the unit direction towards it; with w = 1 its position.</param>
/// <param name="Power">
/// Linear red, green and blue: 1 shows a white surface that faces it as white. A point's is that at one metre, and
/// falls with the square of the distance.
/// </param>
internal readonly record struct Light(Vector4 Place, Vector3 Power);
