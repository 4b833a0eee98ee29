using Overlens.Cli;
using Overlens.Desktop;
using Overlens.OpenGL;

namespace Overlens.Tests.Support;

internal static class Renderers
{
    public static IReadOnlyList<string> Kinds { get; } = ["cpu", "gl"];

    /// <summary>
    /// A context belongs to one thread, so call this in the test's own method, not in its class's constructor, and keep
    /// one open at a time. A machine without OpenGL fails the test.
    /// </summary>
    public static RendererChoice Open(string kind, Warp warp = default) => new(Device(kind), warp);

    public static RenderDevice Device(string kind) => new(kind == "cpu" ? RendererKind.Cpu : RendererKind.Gl);
}
