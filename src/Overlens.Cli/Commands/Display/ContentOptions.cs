using System.CommandLine;
using Overlens.Displays;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Media;
using Overlens.Scenes;

namespace Overlens.Cli.Commands;

/// <summary>The options that say what a display shows and how, which render and show share.</summary>
internal static class ContentOptions
{
    /// <summary>In metres. Further off, single precision no longer tells the surface's points apart.</summary>
    private const double FurthestEye = 1000;

    private static readonly Option<string> Content =
        new("--content") { HelpName = "FILE", Description = "A picture, a video or a folder of pictures to show." };
    private static readonly Option<string> SceneOption =
        new("--scene") { HelpName = "FILE", Description = "A 3D scene to show, in the display's world." };
    private static readonly Option<bool> NoBlend =
        new("--no-blend") { Description = "Leave the blend weights out, so that overlaps are brighter." };
    private static readonly Option<string> Kind = new Option<string>("--projection")
    {
        Description = "What the content is. auto, the default, takes 2:1 for a panorama, a square for a dome master, "
            + "and all else as flat.",
    }.OneOf("auto", "panorama", "dome", "flat");

    private static readonly Option<double?>
        Field = OptionValues.Number("--fov", "DEGREES", 1, 360,
            "The field of a flat picture's longer side, 90 by default, or of a dome master, 180."),
        Yaw = OptionValues.Number("--yaw", "DEGREES", -360, 360, "Turns the content to the right."),
        Pitch = OptionValues.Number("--pitch", "DEGREES", -180, 180, "Raises the content's front."),
        Gamma = OptionValues.Number("--gamma", "POWER", 1, 4, "The projectors' gamma; 2.2 by default."),
        Evenness = OptionValues.Number("--evenness", "SHARE", 0, 1,
            "How far brightly lit parts are dimmed towards the dimmest, from 0 (the default) to 1."),
        BlackLevel = OptionValues.Number("--black-level", "SHARE", 0, 0.1,
            "The projectors' black as a share of their white, such as 0.002, to even it out.");

    public static Option<Vec3?> Eye { get; } = new("--eye")
    {
        HelpName = "X,Y,Z",
        Description = "Where the viewer is, in metres right of, below and before the left camera; 0,0,0 by default.",
        CustomParser = result =>
            result.Tokens[0].Value.Split(',').Select(OptionValues.NumberOrNaN).ToArray() is [var x, var y, var z]
            && new Vec3(x, y, z).Length <= FurthestEye
                ? new Vec3(x, y, z)
                : OptionValues.Refuse<Vec3?>(result, "three numbers of metres, such as 0,-0.2,1.5"),
    };

    /// <summary>All but --threads, which every command has.</summary>
    public static Option[] All { get; } =
        [Content, SceneOption, Eye, Kind, Field, Yaw, Pitch, NoBlend, Gamma, Evenness, BlackLevel, RendererChoice.Kind];

    /// <summary>Opens the content, at its first frame.</summary>
    public static DisplaySource OpenContent(ParseResult call)
    {
        var layout = new PictureLayout
        {
            Projection = Enum.Parse<PictureProjection>(call.GetValue(Kind) ?? "auto", ignoreCase: true),
            Degrees = call.GetValue(Field),
            Yaw = call.GetValue(Yaw) ?? 0,
            Pitch = call.GetValue(Pitch) ?? 0,
        };
        return (call.GetValue(Content), call.GetValue(SceneOption)) switch
        {
            ({ } file, null) => DisplaySource.Open(file, layout),
            (null, { } file) => OpenScene(file, layout),
            _ => throw new InputException("Say what to show, with either --content FILE or --scene FILE."),
        };
    }

    public static BlendOptions Blending(ParseResult call) => new()
    {
        Blend = !call.GetValue(NoBlend),
        Gamma = call.GetValue(Gamma) ?? new BlendOptions().Gamma,
        Evenness = call.GetValue(Evenness) ?? 0,
        BlackLevel = call.GetValue(BlackLevel) ?? 0,
    };

    /// <summary>
    /// Makes the renderer, with its eye set. For gl it makes a context of its own current on this thread.
    /// </summary>
    public static DisplayRendererChoice OpenRenderer(ParseResult call, Displays.Display display)
    {
        var choice = new DisplayRendererChoice(
            RendererChoice.OpenDevice(call), display, Blending(call), call.GetValue(Common.Threads));
        choice.Renderer.Eye = call.GetValue(Eye) ?? default;
        return choice;
    }

    private static DisplaySource OpenScene(string file, PictureLayout layout)
    {
        if (layout is not { Projection: PictureProjection.Auto, Degrees: null })
            throw new InputException("A scene is drawn all around the eye. Leave out --projection and --fov.");
        Scene scene = SceneFile.Load(file, new SceneMedia());
        foreach (string warning in scene.Warnings)
            Terminal.Warn(warning);
        if (scene.Descendants().Any(node => node is Anchor or ScreenNode))
            Terminal.Warn(
                $"{file} has anchors, labels or pictures, which a display leaves out. "
                + "Put shapes and models at the top of the scene.");
        var source = DisplaySource.FromScene(scene);
        (source.Content.Yaw, source.Content.Pitch) = (layout.Yaw, layout.Pitch);
        return source;
    }
}
