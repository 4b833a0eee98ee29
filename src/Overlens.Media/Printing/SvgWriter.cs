using System.Globalization;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using Overlens.Geometry;
using SkiaSharp;

namespace Overlens.Media.Printing;

/// <summary>Writes a sheet as an SVG whose unit is the millimetre. Text stays text, in the reader's own font.</summary>
internal static class SvgWriter
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg", Link = "http://www.w3.org/1999/xlink";

    public static void Write(Sheet sheet, string title, Stream stream)
    {
        (string width, string height) = (Number(sheet.Width), Number(sheet.Height));
        XElement root =
            Element("svg", ("width", width + "mm"), ("height", height + "mm"), ("viewBox", $"0 0 {width} {height}"));
        root.Add(
            new XAttribute(XNamespace.Xmlns + "xlink", Link),
            new XElement(Svg + "title", Legal(title)),
            Element("rect", ("width", width), ("height", height), ("fill", Hex(SKColors.White))),
            sheet.Marks.Select(Element));
        using var writer = XmlWriter.Create(stream, new() { Indent = true, Encoding = new UTF8Encoding(false) });
        root.Save(writer);
    }

    private static XElement Element(Mark mark) => mark switch
    {
        Shape shape => Element("path", ("fill", Hex(shape.Color)), ("d", PathData(shape.At, shape.Outlines, "Z"))),
        Strokes strokes => Element(
            "path", ("fill", "none"), ("stroke", Hex(strokes.Color)), ("stroke-width", Number(strokes.Width)),
            ("stroke-linecap", "round"), ("stroke-linejoin", "round"), ("d", PathData(strokes.At, strokes.Lines, ""))),
        Caption caption => Text(caption),
        Picture picture => Element(
            "image", ("width", "1"), ("height", "1"), ("preserveAspectRatio", "none"),
            ("transform", $"matrix({Point(picture.Across)} {Point(picture.Down)} {Point(picture.At)})"),
            ("image-rendering", picture.IsSmooth ? "auto" : "optimizeSpeed"),
            ("style", picture.IsSmooth ? "image-rendering:auto" : "image-rendering:pixelated"),
            (Link + "href", "data:image/png;base64," + Convert.ToBase64String(picture.ToPng()))),
        _ => throw new ArgumentOutOfRangeException(nameof(mark)),
    };

    private static XElement Text(Caption caption)
    {
        // The length holds the line to the room that it was given, whichever font the reader has.
        XElement text = Element(
            "text", ("x", Number(caption.At.X)), ("y", Number(caption.At.Y)), ("font-family", "sans-serif"),
            ("font-size", Number(caption.Size)), ("textLength", Number(caption.Width)),
            ("lengthAdjust", "spacingAndGlyphs"));
        text.Value = Legal(caption.Text);
        return text;
    }

    private static XElement Element(string name, params (XName Name, string Value)[] attributes) =>
        new(Svg + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));

    /// <summary>A file's name may hold characters that XML can't, even escaped.</summary>
    private static string Legal(string text) => string.Concat(
        text.EnumerateRunes()
            .Select(sign => !sign.IsBmp || XmlConvert.IsXmlChar((char)sign.Value) ? sign.ToString() : " "));

    private static string PathData(Vec2 at, Vec2[][] lines, string end) =>
        string.Concat(lines.Select(line => $"M{string.Join('L', line.Select(point => Point(at + point)))}{end}"));

    private static string Point(Vec2 point) => $"{Number(point.X)} {Number(point.Y)}";

    private static string Number(double value) => value.ToString("0.####", CultureInfo.InvariantCulture);

    private static string Hex(SKColor color) => $"#{color.Red:x2}{color.Green:x2}{color.Blue:x2}";
}
