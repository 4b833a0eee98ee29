namespace Overlens.Desktop;

/// <summary>A key that went down, or repeats because it is held.</summary>
/// <param name="Name">What is printed on it: "W", "Left", "PageUp", "Escape".</param>
/// <param name="Shift">Whether Shift was held.</param>
internal readonly record struct KeyPress(string Name, bool Shift = false)
{
    /// <summary>
    /// What it types in the user's layout, such as "w", "W" or "?". Null if nothing, or in a shortcut.
    /// </summary>
    public string? Typed { get; init; }

    public bool IsRepeat { get; init; }
}
