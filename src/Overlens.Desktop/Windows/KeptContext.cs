using SDL;
using static SDL.SDL3;

namespace Overlens.Desktop;

/// <summary>Makes a <see cref="GlContext"/> current again after a window has drawn with a context of its own.</summary>
internal readonly unsafe ref struct KeptContext()
{
    private readonly SDL_Window* _window = SDL_GL_GetCurrentWindow();
    private readonly SDL_GLContextState* _context = SDL_GL_GetCurrentContext();
    private readonly nint _apples = AppleContext.Current;

    public void Dispose()
    {
        SDL_GL_MakeCurrent(_window, _context);
        if (_apples != 0)
            AppleContext.Current = _apples;
    }
}
