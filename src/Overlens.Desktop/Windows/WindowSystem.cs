using Overlens.Geometry;
using SDL;
using static SDL.SDL3;

namespace Overlens.Desktop;

/// <summary>
/// The desktop: its outputs, and the events of the windows that are made with this object. It belongs to the main
/// thread. Open it before any <see cref="GlContext"/>, since a process has one video driver and a context on its own
/// takes one that shows nothing.
/// </summary>
internal sealed unsafe class WindowSystem : IDisposable
{
    /// <summary>SDL has one queue of events, so whoever polls hands on those of the others' windows.</summary>
    private static readonly Dictionary<SDL_WindowID, WindowSystem> Owners = [];

    private bool _open = true, _wasExposed;
    private Vec2 _pressedAt;

    /// <exception cref="InputException">There is no desktop.</exception>
    public WindowSystem()
    {
        bool wasRunning = false;
        string? cause = Subsystem.Start(SDL_InitFlags.SDL_INIT_EVENTS);
        if (cause is null)
        {
            wasRunning = SDL_WasInit(SDL_InitFlags.SDL_INIT_VIDEO) != 0;

            // Only one of several full-screen windows has the focus, and the others must stay.
            SDL_SetHint(SDL_HINT_VIDEO_MINIMIZE_ON_FOCUS_LOSS, "0");
            if (OperatingSystem.IsLinux())
            {
                // SDL loads one OpenGL library a process, so windows take the one that GlContext needs.
                SDL_SetHint(SDL_HINT_VIDEO_FORCE_EGL, "1");
                SDL_SetHint(SDL_HINT_RENDER_DRIVER, "opengles2,software");
            }

            SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
            SDL_SetHint(SDL_HINT_VIDEO_DRIVER, Subsystem.DesktopDrivers);
            cause = Subsystem.Start(SDL_InitFlags.SDL_INIT_VIDEO);
            SDL_ResetHint(SDL_HINT_VIDEO_DRIVER);
            Subsystem.Stop(SDL_InitFlags.SDL_INIT_EVENTS);
        }

        if (cause is null && SDL_GetCurrentVideoDriver() is "offscreen" or "dummy")
        {
            Dispose();
            cause = wasRunning
                ? throw new InvalidOperationException("Create a window before any RenderDevice or GlContext.")
                : "none is running";
        }

        if (cause is not null)
            throw new InputException(
                $"There is no desktop to open a window on ({cause}). Run this in a graphical session, or set DISPLAY.");
        SDL_DisableScreenSaver();
    }

    /// <summary>Takes each key.</summary>
    public Action<KeyPress>? Pressed { get; set; }

    /// <summary>Takes each move of the pointer with its main button down, in points right and down.</summary>
    public Action<float, float>? Dragged { get; set; }

    /// <summary>
    /// Called for a click that was no drag, with its place from the window's middle and the window's size.
    /// </summary>
    public Action<Vec2, Vec2>? Tapped { get; set; }

    /// <summary>Whether the user has asked to close a window that is still open.</summary>
    public bool IsClosing { get; private set; }

    /// <summary>
    /// Whether the last <see cref="Poll"/> found a window uncovered or resized, which needs its picture again.
    /// </summary>
    public bool IsExposed { get; private set; }

    public IReadOnlyList<OutputInfo> ListOutputs()
    {
        ObjectDisposedException.ThrowIf(!_open, this);
        List<OutputInfo> outputs = [];
        int count;
        SDL_DisplayID* ids = SDL_GetDisplays(&count);
        for (int i = 0; ids is not null && i < count; i++)
        {
            SDL_DisplayMode* mode = SDL_GetDesktopDisplayMode(ids[i]);
            if (mode is null)
                continue;
            (int width, int height) =
                ((int)Math.Round(mode->w * mode->pixel_density), (int)Math.Round(mode->h * mode->pixel_density));
            SDL_Rect room;
            bool hasRoom = SDL_GetDisplayUsableBounds(ids[i], &room) && room.w > 0 && room.h > 0;
            string name = SDL_GetDisplayName(ids[i]) ?? "unnamed";
            outputs.Add(new(outputs.Count, name, width, height, mode->refresh_rate, (uint)ids[i])
            {
                Density = mode->pixel_density,
                Room = hasRoom ? (room.w, room.h) : (mode->w, mode->h),
            });
        }

        SDL_free(ids);
        return outputs;
    }

    public void Adopt(SDL_WindowID window) => Owners[window] = this;

    public void Release(SDL_WindowID window)
    {
        Owners.Remove(window);
        IsClosing &= Owners.ContainsValue(this);
    }

    /// <summary>
    /// Handles what has happened, without waiting. The system takes a program that stops calling this for hung.
    /// </summary>
    public void Poll()
    {
        ObjectDisposedException.ThrowIf(!_open, this);
        using var kept = new KeptContext();
        SDL_Event happened;
        while (Next(&happened))
        {
            switch (happened.Type)
            {
                case SDL_EventType.SDL_EVENT_KEY_DOWN:
                    OwnerOf(happened.key.windowID)?.Pressed?.Invoke(Describe(happened.key));
                    break;
                case SDL_EventType.SDL_EVENT_MOUSE_MOTION
                    when (happened.motion.state & SDL_MouseButtonFlags.SDL_BUTTON_LMASK) != 0:
                    OwnerOf(happened.motion.windowID)?.Dragged?.Invoke(happened.motion.xrel, happened.motion.yrel);
                    break;
                case SDL_EventType.SDL_EVENT_MOUSE_BUTTON_DOWN or SDL_EventType.SDL_EVENT_MOUSE_BUTTON_UP
                    when happened.button.Button == SDLButton.SDL_BUTTON_LEFT:
                    OwnerOf(happened.button.windowID)?.Click(happened.button);
                    break;
                case SDL_EventType.SDL_EVENT_WINDOW_CLOSE_REQUESTED:
                    OwnerOf(happened.window.windowID)?.IsClosing = true;
                    break;
                case SDL_EventType.SDL_EVENT_QUIT:
                    foreach (WindowSystem owner in Owners.Values)
                        owner.IsClosing = true;
                    break;
                case SDL_EventType.SDL_EVENT_WINDOW_EXPOSED or SDL_EventType.SDL_EVENT_WINDOW_PIXEL_SIZE_CHANGED:
                    OwnerOf(happened.window.windowID)?._wasExposed = true;
                    break;
                case SDL_EventType.SDL_EVENT_CAMERA_DEVICE_REMOVED:
                    Camera.NoteUnplugged(happened.cdevice.which);
                    break;
            }
        }

        (IsExposed, _wasExposed) = (_wasExposed, false);
    }

    public void Dispose()
    {
        if (_open)
            Subsystem.Stop(SDL_InitFlags.SDL_INIT_VIDEO);
        _open = false;
    }

    /// <summary>Polling also looks at the cameras, which another thread may be starting or stopping.</summary>
    private static bool Next(SDL_Event* happened)
    {
        lock (Subsystem.Gate)
            return SDL_PollEvent(happened);
    }

    private static KeyPress Describe(in SDL_KeyboardEvent key)
    {
        // The right Alt key is AltGr, which types, and which Windows reports together with Ctrl.
        bool isShortcut = (key.mod & SDL_Keymod.SDL_KMOD_RALT) == 0
            && (key.mod & (SDL_Keymod.SDL_KMOD_CTRL | SDL_Keymod.SDL_KMOD_LALT | SDL_Keymod.SDL_KMOD_GUI)) != 0;
        uint code = (uint)SDL_GetKeyFromScancode(key.scancode, key.mod, false);
        bool types = !isShortcut && code <= char.MaxValue && !char.IsControl((char)code);
        return new(SDL_GetKeyName(key.key) ?? "", (key.mod & SDL_Keymod.SDL_KMOD_SHIFT) != 0)
        {
            Typed = types ? $"{(char)code}" : null,
            IsRepeat = key.repeat,
        };
    }

    /// <summary>Null for a window that is gone. A key has no window while none has the focus.</summary>
    private WindowSystem? OwnerOf(SDL_WindowID window) => window == 0 ? this : Owners.GetValueOrDefault(window);

    private void Click(in SDL_MouseButtonEvent button)
    {
        const double Steady = 5;
        (var place, int width, int height) = (new Vec2(button.x, button.y), 0, 0);
        if (button.down)
            _pressedAt = place;
        else if ((place - _pressedAt).Length < Steady
            && SDL_GetWindowSize(SDL_GetWindowFromID(button.windowID), &width, &height))
            Tapped?.Invoke(place - new Vec2(width, height) * 0.5, new(width, height));
    }
}
