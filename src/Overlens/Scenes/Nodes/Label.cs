using System.Numerics;
using Overlens.Imaging;

namespace Overlens.Scenes;

/// <summary>Text over the frame. Its scene needs <see cref="Scene.Media"/>.</summary>
public sealed class Label() : ScreenNode(Descriptor)
{
    internal const string NeedsMedia = "a label needs something to draw text with. "
        + "Pass a SceneMedia from Overlens.Media to SceneFile.Load, or set it as the scene's Media.";

    private static readonly FieldSpec<string> TextField =
        FieldSpec.Text("text", "", "What it says. A line feed starts a new line.");

    private static readonly FieldSpec<double> SizeField =
        FieldSpec.Number("size", 0.05, 0, 1, "The font's size as a share of the frame's height.");

    private static readonly FieldSpec<Color> ColorField =
        FieldSpec.Color("color", new(1, 1, 1), "The letters' colour.");
    private static readonly FieldSpec<Color> BackgroundField =
        FieldSpec.Color("background", default, "The colour behind the letters.");

    private static readonly FieldSpec<double> BackgroundOpacityField =
        FieldSpec.Number("backgroundOpacity", 0.6, 0, 1, "How much the background covers.");

    internal static readonly ElementType Descriptor = ElementType.ForNode(
        "label", "Text over the frame.", () => new Label(),
        TextField, SizeField, ColorField, BackgroundField, BackgroundOpacityField, PositionField, OpacityField);

    /// <summary>How much of each pixel the letters cover. It outlasts a change of colour.</summary>
    private byte[] _ink = [];
    private (string Text, double Size, int FrameWidth, int FrameHeight) _lettered;
    private (int Width, int Height) _inkSize;

    /// <summary>What it says. A line feed starts a new line.</summary>
    public string Text { get => Read(TextField); set => Write(TextField, value); }

    /// <summary>
    /// The font's size as a share of the frame's height. Text that wouldn't fit the frame is made smaller.
    /// </summary>
    public double Size { get => Read(SizeField); set => Write(SizeField, value); }

    /// <summary>The letters' colour.</summary>
    public Color Color { get => Read(ColorField); set => Write(ColorField, value); }

    /// <summary>The colour behind the letters.</summary>
    public Color Background { get => Read(BackgroundField); set => Write(BackgroundField, value); }

    /// <summary>How much the background covers, from 0 to 1.</summary>
    public double BackgroundOpacity
    {
        get => Read(BackgroundOpacityField); set =>
        Write(BackgroundOpacityField, value);
    }

    private protected override (int Width, int Height) Paint(int frameWidth, int frameHeight, ISceneMedia? media)
    {
        if (Text.Length == 0 || Size == 0)
            return default;
        if (_lettered != (Text, Size, frameWidth, frameHeight))
            Letter(frameWidth, frameHeight, media
                ?? throw new InputException($"'{Title}' can't be drawn: {NeedsMedia}"));

        Span<byte> canvas = Canvas(_inkSize.Width, _inkSize.Height);
        Vector4 letters = new Vector4(Color.ToVector(), 1) * 255;
        Vector4 behind = new Vector4(Background.ToVector(), 1) * (255 * (float)BackgroundOpacity);
        for (int i = 0; i < _ink.Length; i++)
            Put(canvas, i, Vector4.Lerp(behind, letters, _ink[i] / 255f));
        return _inkSize;
    }

    private void Letter(int frameWidth, int frameHeight, ISceneMedia media)
    {
        using Frame ink = media.DrawText(Text, Size * frameHeight, frameWidth, frameHeight);
        (_ink, _inkSize) = (new byte[ink.Width * ink.Height], (ink.Width, ink.Height));
        using var packed = Frame.Wrap(ink.Width, ink.Height, PixelFormat.Gray8, _ink);
        ink.CopyTo(packed);
        _lettered = (Text, Size, frameWidth, frameHeight);
    }
}
