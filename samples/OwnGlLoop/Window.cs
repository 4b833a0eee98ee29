using SDL;
using Silk.NET.OpenGL;
using static SDL.SDL3;

namespace OwnGlLoop;

/// <summary>A window with an OpenGL ES 3.0 context. Any other toolkit's would do.</summary>
internal sealed unsafe class Window : IDisposable
{
    private readonly SDL_Window* _window;

    public Window(int width, int height)
    {
        Require(SDL_Init(SDL_InitFlags.SDL_INIT_VIDEO));
        SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_PROFILE_MASK, (int)SDL_GLProfile.SDL_GL_CONTEXT_PROFILE_ES);
        SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_MAJOR_VERSION, 3);
        SDL_GL_SetAttribute(SDL_GLAttr.SDL_GL_CONTEXT_MINOR_VERSION, 0);
        _window = SDL_CreateWindow("Cubes on markers", width, height, SDL_WindowFlags.SDL_WINDOW_OPENGL);
        Require(_window is not null && SDL_GL_CreateContext(_window) is not null);
        Gl = GL.GetApi(name => SDL_GL_GetProcAddress(name));
    }

    public GL Gl { get; }

    public bool IsOpen()
    {
        for (SDL_Event happened; SDL_PollEvent(&happened);)
        {
            if (happened.Type == SDL_EventType.SDL_EVENT_QUIT)
                return false;
        }

        return _window is not null;
    }

    public void Show() => SDL_GL_SwapWindow(_window);

    public void Dispose()
    {
        Gl.Dispose();
        SDL_Quit();
    }

    private static void Require(bool succeeded)
    {
        if (!succeeded)
            throw new IOException($"No window with OpenGL ES 3.0 opens: {SDL_GetError()}");
    }
}
