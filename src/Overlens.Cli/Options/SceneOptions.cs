using System.CommandLine;
using Overlens.Formats;
using Overlens.Media;
using Overlens.Scenes;

namespace Overlens.Cli;

/// <summary>The options that say what to draw, and the scene that they make.</summary>
internal static class SceneOptions
{
    private static readonly Option<string> SceneOption =
        new("--scene") { HelpName = "FILE", Description = "What to draw, and on which markers." };

    private static readonly Option<string> ModelOption = new("--model")
    {
        HelpName = "FILE",
        Description =
            "A glTF, GLB, OBJ, STL, PLY or VRML model to stand on each marker. --set model.fit=5cm changes its size.",
    };

    private static readonly Option<string[]> SetOption = new("--set")
    {
        HelpName = "NODE.FIELD=VALUE",
        Description = "Changes a field of the scene, such as ball.material.color=#f80. May be given several times.",
    };

    private static readonly Option<string> MatchOption = new Option<string>("--match")
    {
        Description = "Whether lit things take on the camera's exposure, blur and grain, as they do by default.",
    }.OneOf("auto", "none");

    private static readonly Option<bool> HideOption =
        new("--hide-markers") { Description = "Paint the markers out with the surface around them." };

    public static Option[] All { get; } =
        [SceneOption, Common.Markers, Common.Size, Common.World, ModelOption, SetOption, MatchOption, HideOption];

    private static Scene OnMarkers(ParseResult call, TrackedCamera? tracked)
    {
        if (tracked is not null && call.GetValue(Common.Markers) is not { Length: > 0 })
            return SceneFile.OnBase(call.GetValue(ModelOption), tracked.Unit, new SceneMedia());
        if (call.Specs() is not { Length: > 0 } specs)
            throw new InputException(
                "Say what to draw on: --markers, such as --markers DICT_6X6_250, or --scene FILE.");

        var sizes = new MarkerSizes(call.GetValue(Common.Size) ?? []);
        Scene scene = SceneFile.OnMarkers(
            Common.Spelt(specs), sizes.Plain, call.GetValue(ModelOption), new SceneMedia(), sizes.ById);
        sizes.RequireIdsIn([.. scene.Targets().Select(target => target.Markers)]);
        return scene;
    }

    extension(ParseResult call)
    {
        public Scene LoadScene(TrackedCamera? tracked = null)
        {
            Scene scene = call.GetValue(SceneOption) switch
            {
                null => OnMarkers(call, tracked),
                var file when call.GetValue(ModelOption) is not null =>
                    throw new InputException(
                        $"'{file}' says what to draw. Leave out --model, or add a model node to it."),
                var file when call.GetValue(Common.Markers) is { Length: > 0 } || call.HasSize() =>
                    throw new InputException(
                        $"The anchors in '{file}' name their own markers and sizes. Leave out --markers and --size."),
                var file => SceneFile.Load(file, new SceneMedia()),
            };
            scene.World |= call.GetValue(Common.World);
            scene.MatchesCamera = call.GetValue(MatchOption) is { } match ? match == "auto" : scene.MatchesCamera;
            foreach (Anchor anchor in call.GetValue(HideOption) ? scene.Descendants().OfType<Anchor>() : [])
                anchor.HideMarker = true;
            foreach (string setting in call.GetValue(SetOption) ?? [])
                SceneFile.Set(scene, setting);
            foreach (string warning in scene.Warnings)
                Terminal.Warn(warning);
            return scene;
        }

        /// <summary>The files that a scene was made from, the camera's, and those of other options.</summary>
        public string[] InputFiles(Scene scene, params Option<string>[] others) =>
            [.. scene.Files, .. others.Append(Common.Camera).Select(option => call.GetValue(option)).OfType<string>()];
    }
}
