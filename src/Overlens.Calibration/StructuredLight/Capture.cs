using Overlens.Imaging;

namespace Overlens.Calibration;

/// <summary>
/// One camera's pictures of a projector's patterns. They are loaded one at a time, perhaps on another thread.
/// </summary>
/// <param name="Name">What messages call it, such as its folder.</param>
/// <param name="Pictures">What they call each picture, in the patterns' order.</param>
/// <param name="Load">Gives a picture by its place, in any format. It is disposed after use.</param>
public sealed record Capture(string Name, IReadOnlyList<string> Pictures, Func<int, Frame> Load);
