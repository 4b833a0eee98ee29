using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Overlens.Imaging;
using Overlens.Pipeline;
using SDL;
using static SDL.SDL3;

namespace Overlens.Desktop;

/// <summary>
/// A camera's frames as BGRA, timed by when they are read. A read waits for a new frame and passes over older ones, so
/// delay does not build up. It may be read on any one thread.
/// </summary>
internal sealed unsafe class Camera : FrameSource
{
    /// <summary>
    /// Seconds without a frame after which a camera counts as dead, and that a person gets to permit its use.
    /// </summary>
    private const double LongestSilence = 5, LongestQuestion = 60;

    /// <summary>
    /// SDL goes on with blank frames from these, and says so only in an event. It never gives an id twice.
    /// </summary>
    private static readonly ConcurrentDictionary<SDL_CameraID, bool> Unplugged = [];

    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly SDL_CameraID _id;
    private SDL_Camera* _camera;

    /// <summary>
    /// Opens a camera by its number or name. With no size or rate it takes the largest, then the fastest.
    /// </summary>
    /// <exception cref="InputException">There is no such camera or mode, or the camera is in use.</exception>
    public Camera(string choice, (int Width, int Height)? size = null, double? rate = null)
    {
        Start();
        try
        {
            var all = Survey();
            CameraInfo info = CameraInfo.Choose([.. all.Select(one => one.Info)], choice);
            int mode = info.ChooseMode(size, rate);
            (Name, Mode, _id) = ($"camera {info.Number} ({info.Name})", info.Modes[mode], all[info.Number].Id);
            LastingChoice = all.Count(one => one.Info.Name == info.Name) == 1 ? info.Name : choice;
            SDL_CameraSpec spec = all[info.Number].Specs[mode];
            _camera = SDL_OpenCamera(_id, &spec);
            if (_camera is null)
                throw new InputException($"Can't open {Name} ({Subsystem.Cause}). Close other programs that use it.");
        }
        catch (InputException)
        {
            Subsystem.Stop(SDL_InitFlags.SDL_INIT_CAMERA);
            throw;
        }
    }

    /// <summary>What to call it in a message.</summary>
    public string Name { get; }

    public CameraMode Mode { get; }

    /// <summary>What finds it again after it was unplugged, when its number may be another camera's.</summary>
    public string LastingChoice { get; }

    private double Now => Stopwatch.GetElapsedTime(_start).TotalSeconds;

    public static IReadOnlyList<CameraInfo> List()
    {
        Start();
        CameraInfo[] cameras = [.. Survey().Select(one => one.Info)];
        Subsystem.Stop(SDL_InitFlags.SDL_INIT_CAMERA);
        return cameras;
    }

    /// <exception cref="IOException">The camera was unplugged, or sends nothing.</exception>
    /// <exception cref="InputException">Its use was refused.</exception>
    public override bool Read([NotNullWhen(true)] ref Frame? frame)
    {
        ObjectDisposedException.ThrowIf(_camera is null, this);
        for (double asked = Now; ; Thread.Sleep(1))
        {
            int permission = (int)SDL_GetCameraPermissionState(_camera);
            if (permission < 0)
                throw new InputException($"The use of {Name} was refused. Allow it in the system's privacy settings.");
            if (Unplugged.ContainsKey(_id))
                throw new IOException($"The connection to {Name} was lost. Check its cable.");
            if (TakeNewest(ref frame))
                return true;
            if (Now - asked > (permission == 0 ? LongestQuestion : LongestSilence))
                throw new IOException(
                    $"No pictures come from {Name}. "
                    + "Two cameras on one USB port may need a smaller size or a lower rate.");
        }
    }

    internal static void NoteUnplugged(SDL_CameraID id) => Unplugged[id] = true;

    /// <summary>False for a damaged picture, which cameras that send JPEG give now and then.</summary>
    internal static bool Convert(SDL_Surface* picture, [NotNull] ref Frame? frame)
    {
        if (frame is null || (frame.Width, frame.Height, frame.Format) != (picture->w, picture->h, PixelFormat.Bgra))
        {
            frame?.Dispose();
            frame = new(picture->w, picture->h, PixelFormat.Bgra);
        }

        fixed (byte* pixels = frame.Planes[0].Bytes.Span)
        {
            return SDL_ConvertPixelsAndColorspace(
                picture->w, picture->h, picture->format, SDL_GetSurfaceColorspace(picture), 0, picture->pixels,
                picture->pitch,
                SDL_PixelFormat.SDL_PIXELFORMAT_ARGB8888, SDL_Colorspace.SDL_COLORSPACE_SRGB, 0, (nint)pixels,
                frame.Planes[0].Stride);
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (_camera is not null)
        {
            SDL_CloseCamera(_camera);
            Subsystem.Stop(SDL_InitFlags.SDL_INIT_CAMERA);
        }

        _camera = null;
        base.Dispose(disposing);
    }

    private static void Start()
    {
        if (Subsystem.Start(SDL_InitFlags.SDL_INIT_CAMERA) is { } cause)
            throw new InputException($"Cameras can't be used here ({cause}).");
    }

    private static List<(CameraInfo Info, SDL_CameraID Id, SDL_CameraSpec[] Specs)> Survey()
    {
        List<(CameraInfo, SDL_CameraID, SDL_CameraSpec[])> all = [];
        int count, modes;
        SDL_CameraID* ids = SDL_GetCameras(&count);
        for (int i = 0; ids is not null && i < count; i++)
        {
            SDL_CameraSpec** offered = SDL_GetCameraSupportedFormats(ids[i], &modes);
            var specs = new SDL_CameraSpec[offered is null ? 0 : modes];
            for (int m = 0; m < specs.Length; m++)
                specs[m] = *offered[m];
            SDL_free(offered);
            all.Add((new(i, SDL_GetCameraName(ids[i]) ?? "unnamed", [.. specs.Select(ToMode)]), ids[i], specs));
        }

        SDL_free(ids);
        return all;
    }

    private static CameraMode ToMode(SDL_CameraSpec spec) => new(
        spec.width, spec.height, (double)spec.framerate_numerator / Math.Max(spec.framerate_denominator, 1),
        spec.format == SDL_PixelFormat.SDL_PIXELFORMAT_MJPG);

    private bool TakeNewest([NotNullWhen(true)] ref Frame? frame)
    {
        SDL_Surface* newest = SDL_AcquireCameraFrame(_camera, null);
        if (newest is null)
            return false;
        try
        {
            for (SDL_Surface* next; (next = SDL_AcquireCameraFrame(_camera, null)) is not null; newest = next)
                SDL_ReleaseCameraFrame(_camera, newest);
            bool whole = Convert(newest, ref frame);
            frame.Time = Now;
            return whole;
        }
        finally
        {
            SDL_ReleaseCameraFrame(_camera, newest);
        }
    }
}
