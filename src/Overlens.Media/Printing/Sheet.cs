using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Media.Drawing;
using Overlens.Media.Pictures;
using SkiaSharp;

namespace Overlens.Media.Printing;

/// <summary>
/// White paper with marks on it, later ones on top: a page, or a piece to put on one. All lengths are millimetres,
/// from the top left corner, with y down.
/// </summary>
internal sealed class Sheet(double width, double height)
{
    public const double MillimetresPerMetre = 1000, MillimetresPerInch = 25.4;

    public double Width => width;

    public double Height => height;

    public List<Mark> Marks { get; } = [];

    /// <summary>Puts another sheet's marks on this one, with its top left corner at a point.</summary>
    public void Paste(Sheet piece, Vec2 corner) =>
        Marks.AddRange(piece.Marks.Select(mark => mark with { At = mark.At + corner }));

    public Sheet WithOutlinedText()
    {
        var copy = new Sheet(width, height);
        copy.Marks.AddRange(Marks.Select(mark => mark is Caption caption ? caption with { Outlined = true } : mark));
        return copy;
    }
}

/// <summary>Something on a sheet. Its own points count from <paramref name="At"/>.</summary>
internal abstract record Mark(Vec2 At);

/// <summary>
/// A filled area with hard edges. Its outlines make one path, so nothing shows between them; a hole's runs the other
/// way round. In a raster <paramref name="At"/> is moved to the nearest corner of a pixel.
/// </summary>
internal sealed record Shape(Vec2 At, Vec2[][] Outlines, SKColor Color) : Mark(At);

/// <summary>Lines drawn with a round pen.</summary>
internal sealed record Strokes(Vec2 At, Vec2[][] Lines, double Width, SKColor Color) : Mark(At);

/// <summary>One line of black text whose baseline starts at <paramref name="At"/>.</summary>
internal sealed record Caption(Vec2 At, string Text, double Size) : Mark(At)
{
    /// <summary>Whether it is painted as the shapes of its letters, which need no font.</summary>
    public bool Outlined { get; init; }

    public double Width => Lettering.Installed.Measure(Text, (float)Size);
}

/// <summary>
/// A frame's pixels as little squares. Its top side is <paramref name="Across"/> and its left side
/// <paramref name="Down"/>. In a raster it is moved as a <see cref="Shape"/> is.
/// </summary>
internal sealed record Picture(Vec2 At, Vec2 Across, Vec2 Down, Frame Frame) : Mark(At)
{
    /// <summary>Whether its pixels blend into each other, as a photo's should.</summary>
    public bool IsSmooth { get; init; }

    public byte[] ToPng()
    {
        using var stream = new MemoryStream();
        using var encoder = new PictureEncoder(".png");
        encoder.Write(Frame, stream, "a picture of the print");
        return stream.ToArray();
    }
}

/// <summary>
/// The middle of an encoded picture, smoothly scaled to <paramref name="Size"/>, for a PDF or a PNG.
/// <paramref name="Shown"/> is the share of its width and of its height that is left after the crop.
/// </summary>
internal sealed record Photo(Vec2 At, Vec2 Size, byte[] Encoded, Vec2 Shown) : Mark(At);
