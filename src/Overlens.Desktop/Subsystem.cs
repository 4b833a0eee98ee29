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
