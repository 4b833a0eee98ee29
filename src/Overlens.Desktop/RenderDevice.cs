using Overlens.Displays;
using Overlens.OpenGL;
using Overlens.Rendering;
using Overlens.Rendering.Software;

namespace Overlens.Desktop;

/// <summary>
/// Chooses between the GPU and the processor, and makes renderers for it. It and they belong to the thread that opens
/// it. Open any window before it, and dispose its renderers before it.
/// </summary>
public sealed class RenderDevice : IDisposable
{
    private readonly GlContext? _context;

    /// <summary>Makes the choice. For the GPU, a context of its own is made current on this thread.</summary>
    /// <exception cref="InputException">OpenGL is asked for and missing. The message says what to install.</exception>
    public RenderDevice(RendererKind kind = RendererKind.Auto) => _context = kind switch
    {
        RendererKind.Auto => OpenHardware(),
        RendererKind.Cpu => null,
        RendererKind.Gl => new(),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    /// <summary>What its renderers draw with; never <see cref="RendererKind.Auto"/>.</summary>
    public RendererKind Kind => _context is null ? RendererKind.Cpu : RendererKind.Gl;

    /// <summary>A line for a person on this machine's GPU, and on what <see cref="RendererKind.Auto"/> takes.</summary>
    /// <remarks>It opens a context for a moment, so call it while this thread has none.</remarks>
    public static string DescribeGpu()
    {
        try
        {
            using var gl = new GlContext();
            string found = $"{gl.Device}, {gl.Version}";
            return gl.IsHardware && GlContext.MayHaveGpu
                ? $"{found}; auto takes gl"
                : $"none, so auto takes cpu; gl runs on {found}";
        }
        catch (InputException missing)
        {
            return $"none, so auto takes cpu. {missing.Message}";
        }
    }

    /// <summary>Makes a renderer for a camera's frames.</summary>
    /// <param name="warp">How the GPU bends its view through the lens. The processor needs no warp.</param>
    /// <param name="threads">The most threads that the processor draws with; 0 for one a processor.</param>
    public Renderer CreateRenderer(Warp warp = default, int threads = 0) =>
        _context is null ? new SoftwareRenderer(threads) : new GlRenderer(_context.GetProcAddress, warp);

    /// <summary>Makes a renderer for projectors.</summary>
    /// <param name="display">The projectors and their surface.</param>
    /// <param name="options">How to blend; null for the defaults.</param>
    /// <param name="threads">The most threads that the processor draws with; 0 for one a processor.</param>
    public DisplayRenderer CreateDisplayRenderer(Display display, BlendOptions? options = null, int threads = 0) =>
        _context is null
            ? new SoftwareDisplayRenderer(display, options, threads)
            : new GlDisplayRenderer(_context.GetProcAddress, display, options);

    /// <inheritdoc/>
    public void Dispose() => _context?.Dispose();

    private static GlContext? OpenHardware()
    {
        if (!GlContext.MayHaveGpu)
            return null;
        try
        {
            var gl = new GlContext();
            if (gl.IsHardware)
                return gl;
            gl.Dispose();
            return null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
