namespace Overlens.Desktop;

/// <summary>A key that went down, or repeats because it is held.</summary>
public readonly struct KeyPress
{
    internal KeyPress(string name, bool shift = false) => (Name, Shift) = (name, shift);

    /// <summary>What is printed on it: "W", "Left", "PageUp", "Escape".</summary>
    public string Name { get; }

    /// <summary>Whether Shift was held.</summary>
    public bool Shift { get; }

    /// <summary>
    /// What it types in the user's layout, such as "w", "W" or "?". Null if nothing, or in a shortcut.
    /// </summary>
    public string? Typed { get; internal init; }

    /// <summary>Whether it comes again because the key is held.</summary>
    public bool IsRepeat { get; internal init; }
}
