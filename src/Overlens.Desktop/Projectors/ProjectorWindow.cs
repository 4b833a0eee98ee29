using Overlens.Displays;
using Overlens.Imaging;

namespace Overlens.Desktop;

/// <summary>
/// The window of one projector, the size of the frames that it is meant to show, and the output that it covers, if any.
/// </summary>
internal sealed record ProjectorWindow(string Name, (int Width, int Height) Size, Window Window, int? Output = null)
    : IScreen
{
    public void Show(Frame frame) => Window.Show(frame);
}
