using System.Globalization;
using System.Text.Json.Nodes;
using Overlens.Imaging;
using Overlens.Styles;

namespace Overlens.Formats;

/// <summary>Writes a style as <see cref="StyleFile"/> reads it.</summary>
internal static class StyleWriter
{
    /// <param name="style">The style.</param>
    /// <param name="paper">The path of its paper from the file's folder, if it has one.</param>
    public static string Text(Style style, string? paper = null)
    {
        var root = new JsonObject
        {
            ["version"] = FormatVersion.Style,
            ["resolution"] = style.Resolution ?? 0,
            ["before"] = List(style.Before.Select(Step)),
        };
        if (style.Brightens)
            root["brighten"] = true;
        if (style.Paint is { } paint)
            root["paint"] = paint is ToonPaint toon ? Toon(toon) : Gooch((GoochPaint)paint);
        if (style.Outline is { } outline)
        {
            root["outline"] = new JsonObject
            {
                ["silhouette"] = outline.Silhouette,
                ["crease"] = outline.Crease,
                ["color"] = Hex(outline.Color),
                ["angle"] = outline.CreaseAngle,
            };
        }

        root["after"] = List(style.After.Select(Step));
        if (paper is not null)
            root["paper"] = paper;
        return root.ToJsonString(new() { WriteIndented = true, NewLine = "\n" }) + "\n";
    }

    private static JsonNode Step(FilterStep step)
    {
        var fields = new JsonObject { ["type"] = step.Name };
        if (step.Count != 1)
            fields["count"] = step.Count;
        foreach ((string name, string text) in step.Options)
            fields[name] = text.Contains('/') ? List(text.Split('/').Select(Value)) : Value(text);
        return fields;
    }

    private static JsonNode Value(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : (JsonNode)text;

    private static JsonObject Toon(ToonPaint paint) => new()
    {
        ["type"] = "toon",
        ["bands"] = List(paint.Bands.Select(band => (JsonNode)band.Above)),
        ["colors"] = List(paint.Bands.Append(paint.Shade).Select(band => (JsonNode)Hex(band.Color))),
        ["own"] = List(paint.Bands.Append(paint.Shade).Select(band => (JsonNode)band.Own)),
    };

    private static JsonObject Gooch(GoochPaint paint) =>
        new() { ["type"] = "gooch", ["cool"] = Hex(paint.Cool), ["warm"] = Hex(paint.Warm), ["own"] = paint.Own };

    private static JsonArray List(IEnumerable<JsonNode> items) => new([.. items]);

    private static string Hex(Color color) => $"#{Level(color.R):x2}{Level(color.G):x2}{Level(color.B):x2}";

    private static int Level(float share) => (int)MathF.Round(Math.Clamp(share, 0, 1) * byte.MaxValue);
}
