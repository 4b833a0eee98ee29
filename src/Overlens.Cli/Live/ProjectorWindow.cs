using Overlens.Desktop;
using Overlens.Displays;
using Overlens.Imaging;

namespace Overlens.Cli;

/// <summary>The window of one projector, and the size of the frames that it is meant to show.</summary>
internal sealed record ProjectorWindow(string Name, (int Width, int Height) Size, Window Window) : IScreen
{
    public void Show(Frame frame) => Window.Show(frame);
}
