using System.Globalization;
using Overlens.Imaging;
using Overlens.Styles;
using Overlens.Styles.Filters;

namespace Overlens.Formats;

/// <summary>Styles as JSON files, and the ones that come with Overlens.</summary>
public static class StyleFile
{
    /// <summary>A style is a few lines. This bounds the lists that its texts are split into.</summary>
    private const int MaxBytes = 1 << 20;

    /// <summary>The shorter side of 540p, at which widths of a few pixels read well.</summary>
    private const int UsualResolution = 540;

    private const double WidestLine = 100;

    /// <summary>The styles that come with Overlens.</summary>
    public static IReadOnlyList<string> Names { get; } =
        ["cartoon", "toon", "technical", "gooch", "ink", "oil", "hatch", "halftone"];

    /// <summary>Reads a style by one of <see cref="Names"/>, in any letter case, or from a file.</summary>
    /// <param name="nameOrPath">The name or the path.</param>
    /// <param name="loadImage">Reads the picture at a path, for a style with a paper of its own.</param>
    /// <exception cref="InputException">There is no such style, or its file can't be used.</exception>
    public static Style Load(string nameOrPath, Func<string, Frame>? loadImage = null)
    {
        var file = new TextFile(nameOrPath, "style file");
        string? text = Text(nameOrPath);
        if (text is null && !Path.Exists(nameOrPath) && !nameOrPath.AsSpan().ContainsAny(@"./\"))
            throw new InputException(
                $"'{nameOrPath}' is not a style. Use {string.Join(", ", Names)}, or a style file.");
        DataNode root = JsonSyntax.Parse(file, text ?? file.ReadAll(MaxBytes), withLines: true);
        FormatVersion.Check(root, FormatVersion.Style);
        root.AllowOnly("version", "resolution", "brighten", "before", "after", "paint", "outline", "paper");
        return new()
        {
            Resolution = root.Find("resolution") is not { } given ? UsualResolution
                : given.Integer(0, Frame.MaxSide) is > 0 and var pixels ? pixels : null,
            Brightens = root.Find("brighten")?.Boolean() ?? false,
            Before = ReadSteps(root.Find("before")),
            After = ReadSteps(root.Find("after")),
            Paint = root.Find("paint") is { } paint ? Located(paint, () => ReadPaint(paint)) : null,
            Outline = root.Find("outline") is { } outline ? ReadOutline(outline) : null,
            Paper = root.Find("paper") is { } paper
                ? Located(paper, () => ReadPaper(paper.Text(), nameOrPath, loadImage))
                : null,
        };
    }

    /// <summary>
    /// The file of a style that comes with Overlens, to start one's own from; null for any other name.
    /// </summary>
    public static string? Text(string name)
    {
        using Stream? stream = typeof(StyleFile).Assembly.GetManifestResourceStream($"style {name.ToLowerInvariant()}");
        return stream is null ? null : new StreamReader(stream).ReadToEnd();
    }

    private static IReadOnlyList<FilterStep> ReadSteps(DataNode? list)
    {
        List<FilterStep> steps = [];
        foreach (DataNode item in list?.Items() ?? [])
        {
            if (item.Kind != DataKind.Map)
            {
                string text = item.Text();
                steps.AddRange(Located(item, () => FilterStep.ParseList(text)));
                continue;
            }

            (string name, int count) =
                (item.Require("type").Text(), item.Find("count")?.Integer(0, FilterStep.MaxPasses) ?? 1);
            Dictionary<string, string> options = Options(item, "type", "count");
            steps.Add(Located(item, () => new FilterStep(name, count, options)));
        }

        return list is null ? [] : Located(list, () => FilterStep.CheckTotal(steps));
    }

    /// <summary>
    /// A ramp takes the options of the filter of its name, so that both sides can be given one palette.
    /// </summary>
    private static Paint ReadPaint(DataNode data)
    {
        string type = DataNode.Fold(data.Require("type").Text());
        var options = new FilterOptions(type, Options(data, "type"), 1);
        Paint paint = type switch
        {
            "toon" => ToonFilter.Ramp(options, null),
            "gooch" => GoochFilter.Ramp(options),
            _ => throw new InputException($"'{type}' is not a paint. Use toon or gooch."),
        };
        options.RefuseUnused();
        return paint;
    }

    private static Outline ReadOutline(DataNode data)
    {
        data.AllowOnly("silhouette", "crease", "color", "angle");
        var usual = new Outline();
        return new(Number("silhouette", WidestLine) ?? usual.Silhouette, Number("crease", WidestLine) ?? usual.Crease)
        {
            Color = data.Find("color") is { } color
                ? Color.Parse(color.Text()) ?? throw color.Expected("a colour such as \"#ff8800\"")
                : usual.Color,
            CreaseAngle = Number("angle", 180) ?? usual.CreaseAngle,
        };

        float? Number(string name, double most) => data.Find(name) is not { } field ? null
            : field.Number() is >= 0 and var value && value <= most ? (float)value
            : throw field.Expected(string.Create(CultureInfo.InvariantCulture, $"a number from 0 to {most}"));
    }

    private static Frame ReadPaper(string path, string stylePath, Func<string, Frame>? loadImage) =>
        loadImage?.Invoke(Path.Combine(Path.GetDirectoryName(stylePath) ?? "", path.Replace('\\', '/')))
        ?? throw new InputException("A paper needs a way to read pictures: pass ImageFile.Load.");

    private static Dictionary<string, string> Options(DataNode data, params string[] except) => data.Fields()
        .Select(field => DataNode.Fold(field.Key!)).Except(except).Select(name => (Name: name, Value: data.Find(name)))
        .Where(field => field.Value is not null)
        .ToDictionary(field => field.Name, field => field.Value!.Kind == DataKind.List
            ? string.Join('/', field.Value.Items().Select(item => item.Text()))
            : field.Value.Text());

    /// <summary>Gives the core's complaints their place in the file.</summary>
    private static T Located<T>(DataNode place, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error) when (!error.Message.Contains("style file", StringComparison.OrdinalIgnoreCase))
        {
            throw place.Error(error.Message, error);
        }
    }
}
