using Overlens.Imaging;
using SDL;
using static SDL.SDL3;

namespace Overlens.Desktop;

/// <summary>
/// Shows frames: pixel for pixel where they have the window's size, and else scaled to fit. Its events go to the
/// <see cref="WindowSystem"/> that it is made with, and it belongs to that one's thread.
/// </summary>
internal sealed unsafe class Window : IDisposable
{
    /// <summary>SDL's position for the middle of the output whose id is added to it.</summary>
    private const int Centered = 0x2FFF0000;

    private readonly WindowSystem _desktop;
    private SDL_Window* _window;
    private SDL_Renderer* _renderer;
    private SDL_Texture* _texture, _overlay;
    private Frame? _converted;

    private Window(
        WindowSystem desktop, string title, (int Width, int Height) points, SDL_WindowFlags flags, OutputInfo? output,
        bool paced)
    {
        _desktop = desktop;
        using var kept = new KeptContext();
        try
        {
            _window = SDL_CreateWindow(
                title, points.Width, points.Height,
                flags | SDL_WindowFlags.SDL_WINDOW_HIDDEN | SDL_WindowFlags.SDL_WINDOW_HIGH_PIXEL_DENSITY);
            Check(_window is not null);
            desktop.Adopt(SDL_GetWindowID(_window));
            _renderer = SDL_CreateRenderer(_window, (byte*)null);
            Check(_renderer is not null);
            SDL_SetRenderVSync(_renderer, paced ? 1 : 0);
            if (output is not null)
            {
                SDL_SetWindowPosition(_window, Centered | (int)output.Id, Centered | (int)output.Id);
                Check(SDL_SetWindowFullscreen(_window, true));
                SDL_HideCursor();
            }

            Check(SDL_ShowWindow(_window));
            SDL_SyncWindow(_window);
            Present();
        }
        catch (IOException)
        {
            Close();
            throw;
        }
    }

    /// <summary>Its size in true pixels.</summary>
    public (int Width, int Height) Size
    {
        get
        {
            int width, height;
            Check(SDL_GetWindowSizeInPixels(_window, &width, &height));
            return (width, height);
        }
    }

    /// <summary>Its width in the desktop's points.</summary>
    public int WidthInPoints
    {
        get
        {
            int width;
            Check(SDL_GetWindowSize(_window, &width, null));
            return width;
        }
    }

    public bool IsFullScreen
    {
        get => (SDL_GetWindowFlags(_window) & SDL_WindowFlags.SDL_WINDOW_FULLSCREEN) != 0;
        set => SDL_SetWindowFullscreen(_window, value);
    }

    /// <summary>A black window over all of an output, with no pointer.</summary>
    /// <param name="desktop">What gets its events.</param>
    /// <param name="title">What the system calls it.</param>
    /// <param name="output">Where it goes.</param>
    /// <param name="paced">
    /// Whether showing waits for the output's refresh. Windows that all wait divide its rate among them.
    /// </param>
    public static Window FullScreen(WindowSystem desktop, string title, OutputInfo output, bool paced = true) => new(
        desktop, title, Scaled((output.Width, output.Height), 1 / output.Density),
        SDL_WindowFlags.SDL_WINDOW_BORDERLESS, output, paced);

    /// <summary>
    /// A black window that can be moved and resized. It has a picture's pixels, or the least width in points, but is no
    /// larger than lets <paramref name="abreast"/> such windows stand side by side.
    /// </summary>
    public static Window Resizable(
        WindowSystem desktop, string title, (int Width, int Height) picture, double leastWidth = 0, int abreast = 1,
        bool paced = true)
    {
        OutputInfo? first = desktop.ListOutputs() is [var output, ..] ? output : null;
        double scale = Math.Max(1 / (first?.Density ?? 1), leastWidth / picture.Width);
        if (first?.Room is var (width, height))
            scale = Math.Min(
                scale, Math.Min((double)(width / abreast) / picture.Width, (double)height / picture.Height));
        return new(desktop, title, Scaled(picture, scale), SDL_WindowFlags.SDL_WINDOW_RESIZABLE, null, paced);
    }

    /// <summary>A <see cref="Resizable"/> window that keeps a picture's shape.</summary>
    public static Window Fitted(
        WindowSystem desktop, string title, (int Width, int Height) picture, double leastWidth = 0)
    {
        (int width, int height) = picture;
        Window window = Resizable(desktop, title, picture, leastWidth);

        // Where the system doesn't keep the shape, frames get black bars.
        SDL_SetWindowAspectRatio(window._window, (float)width / height, (float)width / height);
        return window;
    }

    /// <summary>Shows a frame of any format. Alpha is ignored.</summary>
    public void Show(Frame frame)
    {
        ObjectDisposedException.ThrowIf(_window is null, this);
        using var kept = new KeptContext();
        if (frame.Format is not (PixelFormat.Rgba or PixelFormat.Bgra))
        {
            if (_converted is null || (_converted.Width, _converted.Height) != (frame.Width, frame.Height))
            {
                _converted?.Dispose();
                _converted = new(frame.Width, frame.Height, PixelFormat.Rgba);
            }

            frame.CopyTo(_converted);
            frame = _converted;
        }

        // SDL names these by the bits of a little-endian word.
        SDL_PixelFormat format = frame.Format == PixelFormat.Rgba
            ? SDL_PixelFormat.SDL_PIXELFORMAT_XBGR8888
            : SDL_PixelFormat.SDL_PIXELFORMAT_XRGB8888;
        if (_texture is null || (_texture->w, _texture->h, _texture->format) != (frame.Width, frame.Height, format))
        {
            if (_texture is not null)
                SDL_DestroyTexture(_texture);
            _texture = SDL_CreateTexture(
                _renderer, format, SDL_TextureAccess.SDL_TEXTUREACCESS_STREAMING, frame.Width, frame.Height);
            Check(_texture is not null);
        }

        fixed (byte* pixels = frame.Planes[0].Bytes.Span)
            Check(SDL_UpdateTexture(_texture, null, (nint)pixels, frame.Planes[0].Stride));
        Present();
    }

    /// <summary>
    /// Lays a picture over the whole window from the next frame on: premultiplied RGBA, or null for none.
    /// </summary>
    public void SetOverlay(Frame? picture)
    {
        using var kept = new KeptContext();
        if (_overlay is not null && (_overlay->w, _overlay->h) != (picture?.Width, picture?.Height))
        {
            SDL_DestroyTexture(_overlay);
            _overlay = null;
        }

        if (picture is null)
            return;
        if (_overlay is null)
        {
            _overlay = SDL_CreateTexture(
                _renderer, SDL_PixelFormat.SDL_PIXELFORMAT_ABGR8888, SDL_TextureAccess.SDL_TEXTUREACCESS_STATIC,
                picture.Width, picture.Height);
            Check(_overlay is not null);
            SDL_SetTextureBlendMode(_overlay, (SDL_BlendMode)SDL_BLENDMODE_BLEND_PREMULTIPLIED);
        }

        fixed (byte* pixels = picture.Planes[0].Bytes.Span)
            Check(SDL_UpdateTexture(_overlay, null, (nint)pixels, picture.Planes[0].Stride));
    }

    /// <summary>Puts its left edge at a point of the desktop, where the system lets programs do that.</summary>
    public void MoveAcross(int left)
    {
        int top;
        if (SDL_GetWindowPosition(_window, null, &top))
            SDL_SetWindowPosition(_window, left, top);
    }

    /// <summary>Shows the last frame again.</summary>
    public void Repaint()
    {
        using var kept = new KeptContext();
        Present();
    }

    public void Dispose()
    {
        if (_window is null)
            return;
        using var kept = new KeptContext();
        Close();
    }

    private static (int Width, int Height) Scaled((int Width, int Height) size, double scale) =>
        (Math.Max(1, (int)Math.Round(size.Width * scale)), Math.Max(1, (int)Math.Round(size.Height * scale)));

    private static void Check(bool done)
    {
        if (!done)
            throw new IOException($"The window can't be shown: {Subsystem.Cause}");
    }

    private void Present()
    {
        SDL_SetRenderDrawColor(_renderer, 0, 0, 0, byte.MaxValue);
        SDL_RenderClear(_renderer);
        if (_texture is not null)
        {
            (int width, int height) = Size;
            float scale = Math.Min((float)width / _texture->w, (float)height / _texture->h);
            var place = new SDL_FRect { w = _texture->w * scale, h = _texture->h * scale };
            (place.x, place.y) = (MathF.Floor((width - place.w) / 2), MathF.Floor((height - place.h) / 2));
            SDL_SetTextureScaleMode(
                _texture, scale == 1 ? SDL_ScaleMode.SDL_SCALEMODE_NEAREST : SDL_ScaleMode.SDL_SCALEMODE_LINEAR);
            Check(SDL_RenderTexture(_renderer, _texture, null, &place));
        }

        if (_overlay is not null)
            Check(SDL_RenderTexture(_renderer, _overlay, null, null));
        Check(SDL_RenderPresent(_renderer));
    }

    private void Close()
    {
        if (_renderer is not null)
            SDL_DestroyRenderer(_renderer);
        if (_window is not null)
        {
            _desktop.Release(SDL_GetWindowID(_window));
            SDL_DestroyWindow(_window);
        }

        _converted?.Dispose();
        _texture = _overlay = null;
        _renderer = null;
        _window = null;
    }
}
