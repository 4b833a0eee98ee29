using SDL;
using static SDL.SDL3;

namespace Overlens.Desktop;

/// <summary>Starts and stops parts of SDL. SDL counts the users of each.</summary>
internal static class Subsystem
{
    /// <summary>SDL's set-up is global, and not made for threads.</summary>
    public static Lock Gate { get; } = new();

    /// <summary>Why SDL's last call on this thread failed.</summary>
    public static string Cause => SDL_GetError() is { Length: > 0 } error ? error : "no driver answers";

    /// <summary>
    /// The video drivers to try for a desktop; empty for SDL's own choice. Wayland is left out where it has no socket
    /// to look for, because its library would print an error of its own.
    /// </summary>
    public static string DesktopDrivers => OperatingSystem.IsLinux()
        && !Path.IsPathRooted(Environment.GetEnvironmentVariable("XDG_RUNTIME_DIR"))
        && !Path.IsPathRooted(Environment.GetEnvironmentVariable("WAYLAND_DISPLAY"))
        && Environment.GetEnvironmentVariable("WAYLAND_SOCKET") is null ? "x11,kmsdrm,offscreen" : "";

    /// <summary>Null on success, and else what went wrong.</summary>
    public static string? Start(SDL_InitFlags part)
    {
        lock (Gate)
        {
            try
            {
                SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
                return SDL_InitSubSystem(part) ? null : Cause;
            }
            catch (DllNotFoundException)
            {
                return "the SDL3 library does not load";
            }
        }
    }

    public static void Stop(SDL_InitFlags part)
    {
        lock (Gate)
            SDL_QuitSubSystem(part);
    }
}
