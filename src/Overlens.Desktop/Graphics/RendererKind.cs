namespace Overlens.Desktop;

/// <summary>What draws.</summary>
public enum RendererKind
{
    /// <summary>
    /// <see cref="Gl"/> on a hardware GPU that draws test pictures rightly, for as long as it does not fail, and
    /// <see cref="Cpu"/> otherwise.
    /// </summary>
    Auto,

    /// <summary>The processor. It needs nothing installed.</summary>
    Cpu,

    /// <summary>OpenGL, also where a driver only imitates a GPU.</summary>
    Gl,
}
