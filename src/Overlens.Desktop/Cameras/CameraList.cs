using SDL;
using static SDL.SDL3;

namespace Overlens.Desktop;

/// <summary>SDL's cameras, numbered in an order that stays. Each <see cref="Start"/> needs a stop.</summary>
internal static unsafe class CameraList
{
    /// <summary>
    /// SDL may forget a camera that it has failed to open, until its last user stops. Such a one keeps its place, or
    /// its number would go to the next.
    /// </summary>
    private static readonly Dictionary<SDL_CameraID, Device> Refused = [];

    /// <exception cref="InputException">Cameras can't be used on this system.</exception>
    public static void Start()
    {
        if (Subsystem.Start(SDL_InitFlags.SDL_INIT_CAMERA) is { } cause)
            throw new InputException($"Cameras can't be used here ({cause}).");
    }

    public static void Stop()
    {
        lock (Subsystem.Gate)
        {
            Subsystem.Stop(SDL_InitFlags.SDL_INIT_CAMERA);
            if (SDL_WasInit(SDL_InitFlags.SDL_INIT_CAMERA) == 0)
                Refused.Clear();
        }
    }

    /// <summary>SDL's own order is a hash table's. Its ids rise in the order in which the system names them.</summary>
    public static Device[] Survey()
    {
        lock (Subsystem.Gate)
        {
            int count;
            SDL_CameraID* ids = SDL_GetCameras(&count);
            SDL_CameraID[] known = new Span<SDL_CameraID>(ids, ids is null ? 0 : count).ToArray();
            SDL_free(ids);
            return [.. known.Select(Describe).UnionBy(Refused.Values, device => device.Id).OrderBy(one => one.Id)];
        }
    }

    public static CameraInfo[] InfoOf(Device[] devices) =>
        [.. devices.Select((device, number) => new CameraInfo(number, device.Name, [.. device.Specs.Select(ToMode)]))];

    public static void NoteRefused(Device device)
    {
        lock (Subsystem.Gate)
            Refused[device.Id] = device;
    }

    private static Device Describe(SDL_CameraID id)
    {
        int count;
        SDL_CameraSpec** offered = SDL_GetCameraSupportedFormats(id, &count);
        var specs = new SDL_CameraSpec[offered is null ? 0 : count];
        for (int m = 0; m < specs.Length; m++)
            specs[m] = *offered[m];
        SDL_free(offered);
        return new(id, SDL_GetCameraName(id) ?? "unnamed", specs);
    }

    private static CameraMode ToMode(SDL_CameraSpec spec) => new(
        spec.width, spec.height, (double)spec.framerate_numerator / Math.Max(spec.framerate_denominator, 1),
        spec.format == SDL_PixelFormat.SDL_PIXELFORMAT_MJPG);

    public sealed record Device(SDL_CameraID Id, string Name, SDL_CameraSpec[] Specs);
}
