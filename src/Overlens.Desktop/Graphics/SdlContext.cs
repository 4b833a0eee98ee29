using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SDL;
using static SDL.SDL3;

namespace Overlens.Desktop;

/// <summary>A context from SDL, on a hidden window.</summary>
internal sealed unsafe class SdlContext : INativeContext
{
    /// <summary>From eglext.h. The strategy has one name for ES and another for the desktop.</summary>
    private const int EsResetStrategy = 0x3138, CoreResetStrategy = 0x31BD, LoseOnReset = 0x31BF, EndOfList = 0x3038;

    private SDL_Window* _window;
    private SDL_GLContextState* _context;
    private bool _hasVideo;

    /// <summary>Null, with the first thing that went wrong, if there is none.</summary>
    public static SdlContext? Open(out string? cause)
    {
        cause = null;
        lock (Subsystem.Gate)
        {
            try
            {
                SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
                SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
                foreach ((string driver, bool es) in Attempts())
                {
                    var context = new SdlContext();
                    if (context.Create(driver, es))
                        return context;
                    cause ??= Subsystem.Cause;
                    context.Dispose();
                }
            }
            catch (DllNotFoundException)
            {
                cause = "the SDL3 library does not load";
            }

            return null;
        }
    }

    public nint GetProcAddress(string name) => SDL_GL_GetProcAddress(name);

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
        }
    }

    private static IEnumerable<(string Driver, bool Es)> Attempts()
    {
        // The offscreen driver reaches the GPU through EGL alone. A display server is the second choice.
        // Where windows are open already, SDL stays with their driver.
        bool hasDisplay = Environment.GetEnvironmentVariable("DISPLAY") is { Length: > 0 }
            || Environment.GetEnvironmentVariable("WAYLAND_DISPLAY") is { Length: > 0 };
        string[] drivers = !OperatingSystem.IsLinux() ? [""]
            : hasDisplay ? ["offscreen", Subsystem.DesktopDrivers] : ["offscreen"];

        // Elsewhere than on Linux, asking for a missing ES turns SDL to EGL until its video stops, which open windows
        // prevent.
        bool esFirst = OperatingSystem.IsLinux() || SDL_WasInit(SDL_InitFlags.SDL_INIT_VIDEO) == 0;
        return drivers.SelectMany(driver => new[] { (driver, esFirst), (driver, !esFirst) });
    }

    /// <summary>SDL frees the list.</summary>
    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int* ResetAttributes(nint strategy, nint display, nint config)
    {
        int* list = (int*)SDL_malloc(3 * sizeof(int));
        if (list is not null)
            (list[0], list[1], list[2]) = ((int)strategy, LoseOnReset, EndOfList);
        return list;
    }

    private bool Create(string driver, bool es)
    {
        string[] loaded = DriverLibraries.List();
        SDL_SetHint(SDL_HINT_VIDEO_DRIVER, driver);
        _hasVideo = SDL_InitSubSystem(SDL_InitFlags.SDL_INIT_VIDEO);
        SDL_ResetHint(SDL_HINT_VIDEO_DRIVER);
        if (_hasVideo)
        {
            SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_PROFILE_MASK,
                (int)(es ? SDL_GLProfile.SDL_GL_CONTEXT_PROFILE_ES : SDL_GLProfile.SDL_GL_CONTEXT_PROFILE_CORE));
            SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_MAJOR_VERSION, 3);
            SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_MINOR_VERSION, es ? 0 : 3);
            _window = SDL_CreateWindow(
                "Overlens", 1, 1, SDL_WindowFlags.SDL_WINDOW_OPENGL | SDL_WindowFlags.SDL_WINDOW_HIDDEN);
        }

        if (_window is not null)
        {
            // A context that is not told of resets returns rubbish after one, or its driver ends the process.
            // The attribute is for WGL and GLX, and the callback for EGL.
            SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_RESET_NOTIFICATION, 1);
            SDL_EGL_SetAttributeCallbacks(null, null, &ResetAttributes, es ? EsResetStrategy : CoreResetStrategy);
            _context = SDL_GL_CreateContext(_window);
            SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_RESET_NOTIFICATION, 0);
            SDL_EGL_SetAttributeCallbacks(null, null, null, 0);
            if (_context is null)
                _context = SDL_GL_CreateContext(_window);
        }

        DriverLibraries.KeepNewSince(loaded);
        return _context is not null;
    }
}
