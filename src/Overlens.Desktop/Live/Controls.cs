using Overlens.Formats;
using Overlens.Styles;

namespace Overlens.Desktop;

/// <summary>All that the keys and the pointer change in a live window.</summary>
internal sealed class Controls
{
    /// <summary>
    /// Degrees that things turn for each point that the pointer is dragged: once around in a window's width.
    /// </summary>
    private const double DragDegrees = 0.5;

    private readonly List<(string Name, Style? Style)> _styles = [];
    private int _styleIndex;

    /// <param name="given">The style to start with.</param>
    /// <param name="outputs">Where screenshots, recordings and styles go.</param>
    public Controls(Style? given, LiveOutputs outputs)
    {
        if (given is not null)
            _styles.Add(("as given", given));
        _styles.Add(("none", null));
        _styles.AddRange(StyleFile.Names.Select(name => (name, (Style?)StyleFile.Load(name))));
        (Look, Style, Outputs) = (new(given), given, outputs);
    }

    /// <exception cref="InputException">The new look has too many passes, and the old one stays.</exception>
    public Look Look
    {
        get;
        set => (Style, field) = (value.ToStyle(), value);
    }

    /// <summary>The look as renderers take it.</summary>
    public Style? Style { get; private set; }

    public SceneTweaks Tweaks { get; } = new();

    public LiveOutputs Outputs { get; }

    public bool IsTracking { get; set; } = true;

    public bool ShowsHelp { get; set; }

    public bool ShowsTimes { get; set; }

    public bool IsFullScreen { get; set; }

    public bool IsQuitting { get; set; }

    /// <summary>Goes on to the next style, keeping what the keys have added, and gives its name.</summary>
    public string NextStyle()
    {
        _styleIndex = (_styleIndex + 1) % _styles.Count;
        Look = Look with { Base = _styles[_styleIndex].Style };
        return _styles[_styleIndex].Name;
    }

    /// <summary>
    /// A click that is still to be acted on: its place from the window's middle, and the window's size.
    /// </summary>
    public (Geometry.Vec2 Place, Geometry.Vec2 Window)? Tap { get; set; }

    public void Drag(float right, float down) => Tweaks.ObjectTurn += new Geometry.Vec2(right, down) * DragDegrees;

    /// <summary>Back to how the window started.</summary>
    public void Reset()
    {
        (_styleIndex, Look) = (0, new(_styles[0].Style));
        (Tweaks.Object, Tweaks.ObjectTurn, Tweaks.LightTurn) = (StandIn.Own, default, default);
    }
}
