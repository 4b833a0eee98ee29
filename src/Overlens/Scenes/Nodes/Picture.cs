using System.Numerics;

namespace Overlens.Scenes;

/// <summary>A picture over the frame, such as a logo.</summary>
public sealed class Picture : ScreenNode
{
    private static readonly FieldSpec<Texture> FileField =
        new("file", FieldKind.Picture, null!,
            "An image file, which may be transparent in parts.")
        { IsRequired = true };

    private static readonly FieldSpec<double> SizeField =
        FieldSpec.Number("size", 0.2, 0, 1, "Its height as a share of the frame's.");

    internal static readonly ElementType Descriptor = ElementType.ForNode(
        "picture", "A picture over the frame.",
            () => new Picture(null!), FileField, SizeField, PositionField, OpacityField);

    /// <summary>Creates a node for a picture.</summary>
    public Picture(Texture image)
        : base(Descriptor) => Image = image;

    /// <summary>The picture: a scene file's <c>file</c>.</summary>
    public Texture Image { get => Read(FileField); set => Write(FileField, value); }

    /// <summary>
    /// Its height as a share of the frame's. A picture that would be wider than the frame is made smaller.
    /// </summary>
    public double Size { get => Read(SizeField); set => Write(SizeField, value); }

    private protected override (int Width, int Height) Paint(int frameWidth, int frameHeight, ISceneMedia? media)
    {
        // The reductions aren't premultiplied, so the hidden colour of clear texels would show in them.
        TextureLevel source = Image.Levels[0];
        double scale = Math.Min(Size * frameHeight / source.Height, (double)frameWidth / source.Width);
        (int width, int height) = ((int)Math.Round(source.Width * scale), (int)Math.Round(source.Height * scale));
        Span<byte> canvas = Canvas(width, height);
        (float across, float down) = ((float)source.Width / width, (float)source.Height / height);
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++)
                Put(canvas, y * width + x,
                    Mean(source, (x + 0.5f) * across - 0.5f, (y + 0.5f) * down - 0.5f, Math.Max(1, down)));
        }

        return (width, height);
    }

    /// <summary>The premultiplied texels around a point, weighted by a tent.</summary>
    private static Vector4 Mean(TextureLevel source, float x, float y, float radius)
    {
        (Vector4 sum, float total) = (default, 0);
        for (int row = Math.Max(0, (int)MathF.Ceiling(y - radius)); row < Math.Min(source.Height, y + radius); row++)
        {
            for (int column = Math.Max(0, (int)MathF.Ceiling(x - radius)); column < Math.Min(
                source.Width, x + radius); column++)
            {
                uint texel = source.Texels[row * source.Stride + column];
                float weight = (radius - Math.Abs(row - y)) * (radius - Math.Abs(column - x));
                sum += new Vector4(
                    texel & 0xFF, texel >> 8 & 0xFF, texel >> 16 & 0xFF, 255) * (weight * (texel >> 24) / 255);
                total += weight;
            }
        }

        return sum / total;
    }
}
