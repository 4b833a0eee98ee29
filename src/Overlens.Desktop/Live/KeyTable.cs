using Overlens.Geometry;

namespace Overlens.Desktop;

/// <summary>Keys that share a line of the help.</summary>
/// <param name="Keys">What each types, or its name if it types nothing.</param>
/// <param name="Purpose">What the help says.</param>
/// <param name="Act">Acts on the key that was pressed, and gives what to tell the user, if anything.</param>
/// <param name="Repeats">Whether holding a key acts again.</param>
internal sealed record KeyBinding(
    string[] Keys, string Purpose, Func<Controls, string, string?> Act, bool Repeats = false);

/// <summary>The keys of a live window. The help on the screen is made from this table.</summary>
internal static class KeyTable
{
    /// <summary>The most steps of one key. Beyond it the picture hardly changes, and only gets slower.</summary>
    private const int MostSteps = 20;

    /// <summary>Degrees that an arrow key turns the light.</summary>
    private const double LightStep = 10;

    public static IReadOnlyList<KeyBinding> All { get; } =
    [
        Steps("b", "Blur before", look => look.BlurBefore, (look, count) => look with { BlurBefore = count }),
        Steps("a", "Blur after", look => look.BlurAfter, (look, count) => look with { BlurAfter = count }),
        Steps("n", "SNN passes", look => look.SnnPasses, (look, count) => look with { SnnPasses = count }),
        Steps("s", "Silhouette width", look => look.Silhouette, (look, count) => look with { Silhouette = count }),
        Steps("e", "Edge width", look => look.EdgeWidth, (look, count) => look with
        {
            EdgeWidth = count,
            Edges = count == 0 || look.HasLines ? look.Edges : EdgeMode.Video,
        }),
        Cycle("m", "Material", c => (c.Look = c.Look with { Material = Next(c.Look.Material) }).Material),
        Cycle("d", "Edge mode", c => (c.Look = c.Look with { Edges = Next(c.Look.Edges) }).Edges),
        Cycle("v", "Video colouring", c => (c.Look = c.Look with { Coloring = Next(c.Look.Coloring) }).Coloring),
        Cycle("p", "Palette for toon and gooch",
            c => (c.Look = c.Look with { Palette = Next(c.Look.Palette) }).Palette?.Name ?? "own"),
        Cycle("y", "Style", c => c.NextStyle()),
        Cycle("o", "Object", c => c.Tweaks.Object = Next(c.Tweaks.Object)),
        new(["t"], "Tracking on or off", (c, _) =>
            (c.IsTracking = !c.IsTracking) ? "Tracking is on" : "Tracking is off"),
        Quiet(["f"], "Frame rate and time by stage", (c, _) => c.ShowsTimes = !c.ShowsTimes),
        new(["c"], "Save a screenshot", (c, _) => c.Outputs.SaveScreenshot()),
        new(["r"], "Start or stop recording",
            (c, _) => c.Outputs.IsRecording ? c.Outputs.StopRecording() : c.Outputs.StartRecording()),
        new(["w"], "Save the look as a style file", (c, _) => c.Outputs.SaveStyle(c.Style)),
        Quiet(
            ["Left", "Right", "Up", "Down"], "Turn the light", (c, key) => c.Tweaks.LightTurn += Arrow(key) * LightStep)
            with { Repeats = true },
        Quiet(["Home"], "Reset the look, the light and the object", (c, _) => c.Reset()),
        Quiet(["F11"], "Full screen on or off", (c, _) => c.IsFullScreen = !c.IsFullScreen),
        Quiet(["?", "F1"], "Show or hide this list", (c, _) => c.ShowsHelp = !c.ShowsHelp),
        Quiet(["q", "Escape"], "Quit", (c, _) => c.IsQuitting = true),
    ];

    public static IReadOnlyList<(string Keys, string Purpose)> Help { get; } =
        [.. All.Select(binding => (string.Join("  ", binding.Keys), binding.Purpose)), ("Drag", "Turn the object")];

    /// <summary>Acts on a key, and gives what to tell the user, if anything. What goes wrong is told too.</summary>
    public static string? Press(Controls controls, KeyPress press, Action<string>? warn = null)
    {
        // Only names such as Left count: the name of a letter's key is its capital, which has a job of its own.
        string key = press.Typed ?? (press.Name.Length > 1 ? press.Name : "");
        if (All.FirstOrDefault(known => known.Keys.Contains(key)) is not { } binding
            || (press.IsRepeat && !binding.Repeats))
            return null;
        try
        {
            return binding.Act(controls, key);
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            warn?.Invoke(error.Message);
            return error.Message;
        }
    }

    private static KeyBinding Steps(string more, string what, Func<Look, int> get, Func<Look, int, Look> set) => new(
        [more, more.ToUpperInvariant()],
        $"{what}: more, reset",
        (c, key) => $"{what}: +{get(c.Look = set(c.Look, key == more ? Math.Min(get(c.Look) + 1, MostSteps) : 0))}",
        Repeats: true);

    private static KeyBinding Cycle(string key, string what, Func<Controls, object> next) =>
        new([key], $"Next {what.ToLowerInvariant()}", (c, _) => $"{what}: {$"{next(c)}".ToLowerInvariant()}");

    private static KeyBinding Quiet(string[] keys, string purpose, Action<Controls, string> act) =>
        new(keys, purpose, (c, key) =>
        {
            act(c, key);
            return null;
        });

    private static T Next<T>(T current)
        where T : struct, Enum => Enum.GetValues<T>().SkipWhile(value => !value.Equals(current)).ElementAtOrDefault(1);

    private static Palette? Next(Palette? current) =>
        Palette.All.Prepend(null).SkipWhile(palette => palette != current).ElementAtOrDefault(1);

    private static Vec2 Arrow(string key) => key switch
    {
        "Left" => new(-1, 0),
        "Right" => new(1, 0),
        "Up" => new(0, 1),
        _ => new(0, -1),
    };
}
