using Overlens.Displays;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Media.Clips;
using Overlens.Media.Pictures;
using Overlens.Scenes;

namespace Overlens.Cli.Commands;

/// <summary>A display's content, with the footage or the scene that moves it on.</summary>
internal sealed class ContentSource : IDisposable
{
    private readonly Func<MediaReader>? _open;
    private readonly SquarePixels _square = new();
    private Frame? _frame;

    public ContentSource(Scene scene) => (Scene, Content) = (scene, DisplayContent.FromScene(scene));

    public ContentSource(Func<MediaReader> open, Func<Frame, DisplayContent> interpret)
    {
        (_open, Footage) = (open, open());
        try
        {
            Content = Footage.Read(ref _frame)
                ? interpret(Shown(_frame))
                : throw new InputException($"{Footage.Name} has no frames.");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public DisplayContent Content { get; }

    /// <summary>Null for pictures. Its animation is the caller's to advance.</summary>
    public Scene? Scene { get; }

    /// <summary>Null for a scene.</summary>
    public MediaReader? Footage { get; private set; }

    public bool IsVideo => Footage is { IsStill: false };

    /// <summary>Shows a video's next frame. False at its end, and for a still or a scene.</summary>
    public bool Next()
    {
        if (!IsVideo || !Footage!.Read(ref _frame))
            return false;
        Content.Show(Shown(_frame));
        return true;
    }

    /// <summary>Shows a video's first frame again. False for a still or a scene.</summary>
    public bool Rewind()
    {
        if (!IsVideo)
            return false;
        Footage!.Dispose();
        Footage = _open!();
        return Next();
    }

    public void Dispose()
    {
        Footage?.Dispose();
        _frame?.Dispose();
        _square.Dispose();
    }

    /// <summary>Where a picture is transparent, a projector gives no light.</summary>
    private Frame Shown(Frame frame) => _square.Of(Transparency.Underlay(frame, Transparency.Black));
}
