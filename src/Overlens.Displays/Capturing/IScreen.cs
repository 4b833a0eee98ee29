using Overlens.Imaging;

namespace Overlens.Displays;

/// <summary>What a projector shows.</summary>
internal interface IScreen
{
    /// <summary>What to call it in a message.</summary>
    string Name { get; }

    (int Width, int Height) Size { get; }

    /// <summary>Sends a frame of its size on its way. The light may change much later.</summary>
    void Show(Frame frame);
}
