using System.Diagnostics.CodeAnalysis;
using Overlens.Imaging;
using Overlens.Media.Pictures;
using SDL;
using static SDL.SDL3;

namespace Overlens.Desktop;

/// <summary>Reads a picture as a camera sent it. A JPEG's pitch is its length.</summary>
internal static unsafe class CameraPicture
{
    /// <summary>
    /// What the numbers of the running driver's pictures mean. SDL calls all YUYV from Video4Linux BT.709 without
    /// asking the device, whereas USB video's default is BT.601 at any size.
    /// </summary>
    public static SDL_Colorspace ColorsOf(in SDL_CameraSpec spec) =>
        spec.format == SDL_PixelFormat.SDL_PIXELFORMAT_YUY2 && SDL_GetCurrentCameraDriver() == "v4l2"
            ? SDL_Colorspace.SDL_COLORSPACE_BT601_LIMITED
            : spec.colorspace;

    /// <summary>Whether it starts as SDL's stand-in for a lost camera does: with no light and no colour.</summary>
    public static bool IsBlank(SDL_Surface* picture) =>
        !new ReadOnlySpan<byte>((byte*)picture->pixels, Math.Clamp(picture->pitch, 0, picture->w))
            .ContainsAnyExcept<byte>(0, 128);

    /// <summary>Makes it BGRA. False for a damaged picture, which cameras that send JPEG give now and then.</summary>
    public static bool Convert(SDL_Surface* picture, SDL_Colorspace colors, [NotNull] ref Frame? frame)
    {
        frame = Frame.Reuse(ref frame, picture->w, picture->h, PixelFormat.Bgra);

        // SDL's own decoder reports success on a frame that is cut off, and gives grey for one without tables.
        if (picture->format == SDL_PixelFormat.SDL_PIXELFORMAT_MJPG)
            return MotionJpeg.TryDecode(new((byte*)picture->pixels, Math.Max(picture->pitch, 0)), frame);

        // A driver may give a smaller size than it offered, and SDL would then read past the buffer's end.
        if (picture->format == SDL_PixelFormat.SDL_PIXELFORMAT_YUY2 && picture->pitch < 2 * picture->w)
            return false;
        fixed (byte* pixels = frame.Planes[0].Bytes.Span)
        {
            return SDL_ConvertPixelsAndColorspace(
                picture->w, picture->h, picture->format, colors, 0, picture->pixels, picture->pitch,
                SDL_PixelFormat.SDL_PIXELFORMAT_ARGB8888, SDL_Colorspace.SDL_COLORSPACE_SRGB, 0, (nint)pixels,
                frame.Planes[0].Stride);
        }
    }
}
