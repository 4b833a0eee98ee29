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
    private readonly Func<string, nint>? _getProcAddress;

    /// <summary>Null unless the GPU was chosen automatically: one that was asked for reports its failures.</summary>
    private readonly GpuTrust? _trust;

    /// <summary>Makes the choice. For the GPU, a context of its own is made current on this thread.</summary>
    /// <param name="kind">What is to draw.</param>
    /// <param name="warn">
    /// Hears once why <see cref="RendererKind.Auto"/> gives a GPU up for the processor, now or in a later frame.
    /// </param>
    /// <exception cref="InputException">OpenGL is asked for and missing. The message says what to install.</exception>
    public RenderDevice(RendererKind kind = RendererKind.Auto, Action<string>? warn = null)
    {
        _context = kind switch
        {
            RendererKind.Auto => OpenHardware(),
            RendererKind.Cpu => null,
            RendererKind.Gl => new(),
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
        if (_context is null)
            return;
        _getProcAddress = _context.GetProcAddress;
        _trust = kind == RendererKind.Auto ? Prove(_context, _getProcAddress, warn) : null;
    }

    /// <summary>Takes over a context as <see cref="RendererKind.Auto"/> does a hardware GPU's.</summary>
    internal RenderDevice(GlContext context, Func<string, nint> getProcAddress, Action<string>? warn) =>
        (_context, _getProcAddress, _trust) = (context, getProcAddress, Prove(context, getProcAddress, warn));

    /// <summary>What its renderers draw with now; never <see cref="RendererKind.Auto"/>.</summary>
    public RendererKind Kind => _context is null || _trust?.Holds == false ? RendererKind.Cpu : RendererKind.Gl;

    /// <summary>A line for a person on this machine's GPU, and on what <see cref="RendererKind.Auto"/> takes.</summary>
    /// <remarks>It opens a context for a moment, so call it while this thread has none.</remarks>
    public static string DescribeGpu()
    {
        try
        {
            using var gl = new GlContext();
            return Describe(gl, gl.GetProcAddress, gl.IsHardware && GlContext.MayHaveGpu);
        }
        catch (InputException missing)
        {
            return $"none, so auto takes cpu. {missing.Message}";
        }
    }

    /// <summary>Makes a renderer for a camera's frames.</summary>
    /// <param name="warp">How the GPU bends its view through the lens. The processor needs no warp.</param>
    /// <param name="threads">The most threads that the processor draws with; 0 for one a processor.</param>
    public Renderer CreateRenderer(Warp warp = default, int threads = 0)
    {
        if (_getProcAddress is null)
            return new SoftwareRenderer(threads);
        if (_trust is null)
            return new GlRenderer(_getProcAddress, warp);

        // A mesh has shaders of its own. The finest is tried, since the error of a coarse one is the user's choice.
        if (warp != Warp.Table)
            GpuProof.Run(_getProcAddress, Warp.Mesh(Warp.MinCell), _trust);
        return _trust.Try(() => new GlRenderer(_getProcAddress, warp)) is { } gpu
            ? new FallbackRenderer(gpu, _trust, threads)
            : new SoftwareRenderer(threads);
    }

    /// <summary>Makes a renderer for projectors.</summary>
    /// <param name="display">The projectors and their surface.</param>
    /// <param name="options">How to blend; null for the defaults.</param>
    /// <param name="threads">The most threads that the processor draws with; 0 for one a processor.</param>
    public DisplayRenderer CreateDisplayRenderer(Display display, BlendOptions? options = null, int threads = 0)
    {
        // Wrong options are not the GPU's fault.
        options = DisplayRenderer.Checked(options);
        if (_getProcAddress is null)
            return new SoftwareDisplayRenderer(display, options, threads);
        if (_trust is null)
            return new GlDisplayRenderer(_getProcAddress, display, options);
        return _trust.Try(() => new GlDisplayRenderer(_getProcAddress, display, options)) is { } gpu
            ? new FallbackDisplayRenderer(gpu, _trust, () => CreateRenderer(threads: threads), threads)
            : new SoftwareDisplayRenderer(display, options, threads);
    }

    /// <inheritdoc/>
    public void Dispose() => _context?.Dispose();

    internal static string Describe(GlContext gl, Func<string, nint> getProcAddress, bool isHardware)
    {
        string found = $"{gl.Device}, {gl.Version}";
        return !isHardware ? $"none, so auto takes cpu; gl runs on {found}"
            : Prove(gl, getProcAddress, null).Fault is { } fault ? $"{found}; auto takes cpu. {fault}"
            : $"{found}; it draws the test pictures as cpu does, so auto takes gl";
    }

    private static GpuTrust Prove(GlContext gl, Func<string, nint> getProcAddress, Action<string>? warn)
    {
        var trust = new GpuTrust(gl.Device, warn);
        GpuProof.Run(getProcAddress, Warp.Table, trust);
        return trust;
    }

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
