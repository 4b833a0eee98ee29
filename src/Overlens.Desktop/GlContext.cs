using SDL;
using static SDL.SDL3;

namespace Overlens.Desktop;

/// <summary>
/// An OpenGL ES 3.0 context that shows nothing and needs no display. It is current on the thread that creates it, and
/// must be used and disposed there. On macOS that must be the main thread.
/// </summary>
public sealed unsafe class GlContext : IDisposable
{
    private const uint RendererName = 0x1F01, VersionName = 0x1F02;

    private static readonly string[] SoftwareDrivers =
        ["llvmpipe", "softpipe", "swiftshader", "software", "basic render"];

    private SDL_Window* _window;
    private SDL_GLContextState* _context;
    private bool _hasVideo;

    /// <summary>Creates the context and makes it current.</summary>
    /// <exception cref="InputException">The machine has no OpenGL ES 3.0. The message says what to install.</exception>
    public GlContext()
    {
        if (Open() is { } cause)
        {
            throw new InputException($"OpenGL ES 3.0 is not available ({cause}). " + (OperatingSystem.IsLinux()
                ? "Install your GPU's driver or Mesa (in Debian: apt-get install libegl1 libgles2 libegl-mesa0 "
                    + "libgl1-mesa-dri)"
                : "Install your GPU's driver, or ANGLE's libEGL and libGLESv2 beside the program")
                + ", or use the cpu renderer.");
        }

        var getString = (delegate* unmanaged<uint, sbyte*>)GetProcAddress("glGetString");
        (Device, Version) = (new(getString(RendererName)), new(getString(VersionName)));
    }

    /// <summary>The driver's name for what it draws with.</summary>
    public string Device { get; }

    /// <summary>The version of OpenGL ES and of the driver.</summary>
    public string Version { get; }

    /// <summary>Whether a GPU draws, and not a driver that imitates one on the processor.</summary>
    public bool IsHardware => IsHardwareDevice(Device);

    /// <summary>False where it is plain, without loading any driver, that there is no GPU.</summary>
    internal static bool MayHaveGpu =>
        !OperatingSystem.IsLinux() || File.Exists("/dev/nvidiactl") || File.Exists("/dev/dxg")
            || (Directory.Exists("/dev/dri") && Directory.EnumerateFiles("/dev/dri", "renderD*").Any());

    /// <summary>The address of an OpenGL function.</summary>
    public nint GetProcAddress(string name)
    {
        ObjectDisposedException.ThrowIf(_context is null, this);
        return SDL_GL_GetProcAddress(name);
    }

    /// <summary>Destroys the context and all that was made in it.</summary>
    public void Dispose()
    {
        lock (Subsystem.Gate)
        {
            if (_context is not null)
                SDL_GL_DestroyContext(_context);
            if (_window is not null)
                SDL_DestroyWindow(_window);
            if (_hasVideo)
                SDL_QuitSubSystem(SDL_InitFlags.SDL_INIT_VIDEO);
            _context = null;
            _window = null;
            _hasVideo = false;
        }
    }

    internal static bool IsHardwareDevice(string device) =>
        !SoftwareDrivers.Any(name => device.Contains(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Null on success, and else what went wrong.</summary>
    private string? Open()
    {
        lock (Subsystem.Gate)
        {
            try
            {
                SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
                SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");

                // The offscreen driver reaches the GPU through EGL alone. A display server is the second choice.
                // Where windows are open already, SDL stays with their driver.
                bool hasDisplay = (Environment.GetEnvironmentVariable("DISPLAY")
                    ?? Environment.GetEnvironmentVariable("WAYLAND_DISPLAY")) is { Length: > 0 };
                string? cause = Open(OperatingSystem.IsLinux() ? "offscreen" : "");
                return cause is not null && hasDisplay && Open(Subsystem.DesktopDrivers) is null ? null : cause;
            }
            catch (DllNotFoundException)
            {
                return "the SDL3 library does not load";
            }
        }
    }

    private string? Open(string driver)
    {
        string[] loaded = DriverLibraries.List();
        SDL_SetHint(SDL_HINT_VIDEO_DRIVER, driver);
        _hasVideo = SDL_InitSubSystem(SDL_InitFlags.SDL_INIT_VIDEO);
        SDL_ResetHint(SDL_HINT_VIDEO_DRIVER);
        if (_hasVideo)
        {
            SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_PROFILE_MASK, (int)SDL_GLProfile.SDL_GL_CONTEXT_PROFILE_ES);
            SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_MAJOR_VERSION, 3);
            SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_MINOR_VERSION, 0);
            _window = SDL_CreateWindow(
                "Overlens", 1, 1, SDL_WindowFlags.SDL_WINDOW_OPENGL | SDL_WindowFlags.SDL_WINDOW_HIDDEN);
            _context = _window is null ? null : SDL_GL_CreateContext(_window);
        }

        DriverLibraries.KeepNewSince(loaded);
        if (_context is not null)
            return null;
        string cause = Subsystem.Cause;
        Dispose();
        return cause;
    }
}
