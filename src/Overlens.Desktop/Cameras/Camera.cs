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

    private const string SharedPort = "Two cameras on one USB port may need a smaller size or a lower rate.";

    /// <summary>
    /// The cameras whose loss a window has heard of. SDL never gives an id twice.
    /// </summary>
    private static readonly ConcurrentDictionary<SDL_CameraID, bool> Unplugged = [];

    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly CancellationToken _closing;
    private readonly CameraInfo[] _listed;
    private readonly CameraInfo _info;
    private readonly SDL_CameraID _id;
    private readonly SDL_Colorspace _colors;
    private SDL_Camera* _camera;

    /// <summary>The last picture if it was blank, which is not given back until the next has come.</summary>
    private SDL_Surface* _blank;

    /// <param name="choice">Its number or name.</param>
    /// <param name="options">What chooses its mode.</param>
    /// <param name="closing">Ends the frames.</param>
    /// <exception cref="InputException">There is no such camera or mode, or the camera is in use.</exception>
    public Camera(string choice, LiveSourceOptions options, CancellationToken closing)
        : this(cameras => CameraInfo.Choose(cameras, choice), options, closing)
    {
    }

    private Camera(Func<CameraInfo[], CameraInfo> choose, LiveSourceOptions options, CancellationToken closing)
    {
        CameraList.Start();
        try
        {
            CameraList.Device[] all = CameraList.Survey();
            _listed = CameraList.InfoOf(all);
            _info = choose(_listed);
            int mode = ModeChoice.For(_info, options);
            (Name, Mode) = ($"camera {_info.Number} ({_info.Name})", _info.Modes[mode]);
            SDL_CameraSpec spec = all[_info.Number].Specs[mode];
            (_id, _colors, _closing) = (all[_info.Number].Id, CameraPicture.ColorsOf(spec), closing);
            bool isForgotten = SDL_GetCameraName(_id) is null;
            _camera = SDL_OpenCamera(_id, &spec);
            if (_camera is null)
            {
                InputException refusal = Refusal(Subsystem.Cause, isForgotten);
                CameraList.NoteRefused(all[_info.Number]);
                throw refusal;
            }
        }
        catch (InputException)
        {
            CameraList.Stop();
            throw;
        }
    }

    /// <summary>What to call it in a message.</summary>
    public string Name { get; }

    public CameraMode Mode { get; }

    private double Now => Stopwatch.GetElapsedTime(_start).TotalSeconds;

    public static IReadOnlyList<CameraInfo> List()
    {
        CameraList.Start();
        CameraInfo[] cameras = CameraList.InfoOf(CameraList.Survey());
        CameraList.Stop();
        return cameras;
    }

    /// <summary>The same camera in the same mode, after this one has been lost and disposed.</summary>
    /// <exception cref="InputException">It is away or in use.</exception>
    public Camera Reopen() => new(
        later => _info.FindAgain(_listed, later),
        new() { CameraSize = (Mode.Width, Mode.Height), CameraRate = Mode.Rate }, _closing);

    /// <exception cref="IOException">The camera was unplugged, or sends nothing that can be read.</exception>
    /// <exception cref="InputException">Its use was refused.</exception>
    public override bool Read([NotNullWhen(true)] ref Frame? frame)
    {
        ObjectDisposedException.ThrowIf(_camera is null, this);
        bool sawDamage = false, wasAsking = false;
        for (double asked = Now; !_closing.IsCancellationRequested; Thread.Sleep(1))
        {
            // The time that a person takes to answer is not the camera's silence.
            int permission = (int)SDL_GetCameraPermissionState(_camera);
            if (wasAsking && permission > 0)
                asked = Now;
            wasAsking = permission == 0;
            if (permission < 0)
                throw new InputException($"The use of {Name} was refused. Allow it in the system's privacy settings.");
            if (Unplugged.ContainsKey(_id))
                throw Lost();
            if (TakeNewest(ref frame, ref sawDamage))
                return true;
            if (Now - asked > (wasAsking ? LongestQuestion : LongestSilence))
            {
                throw new IOException(
                    sawDamage ? $"Only damaged pictures come from {Name}. Try another size, rate or cable."
                    : wasAsking ? $"The use of {Name} was not allowed in time. Answer the system's question."
                    : $"No pictures come from {Name}. {SharedPort}");
            }
        }

        return false;
    }

    internal static void NoteUnplugged(SDL_CameraID id) => Unplugged[id] = true;

    protected override void Dispose(bool disposing)
    {
        if (_camera is not null)
        {
            SDL_ReleaseCameraFrame(_camera, _blank);
            SDL_CloseCamera(_camera);
            CameraList.Stop();
        }

        _camera = null;
        base.Dispose(disposing);
    }

    /// <summary>Video4Linux refuses the format of a camera that is in use, and the start where USB is full.</summary>
    private InputException Refusal(string cause, bool isForgotten) => new(
        isForgotten ? $"Can't open {Name}, which failed before. Close this program's other cameras, and try again."
        : cause.Contains("STREAMON", StringComparison.Ordinal) ? $"Can't open {Name} ({cause}). {SharedPort}"
        : $"Can't open {Name} ({cause}). Close other programs that use it.");

    private IOException Lost() => new($"The connection to {Name} was lost. Check its cable.");

    /// <summary>
    /// SDL reports a lost camera only to whoever polls a window, and goes on with one blank picture over and over. A
    /// real camera can't fill memory that we still hold, which tells that from a picture that is truly black.
    /// </summary>
    private bool TakeNewest([NotNullWhen(true)] ref Frame? frame, ref bool sawDamage)
    {
        SDL_Surface* newest = SDL_AcquireCameraFrame(_camera, null), before = _blank;
        if (newest is null)
            return false;
        for (SDL_Surface* next; (next = SDL_AcquireCameraFrame(_camera, null)) is not null; newest = next)
            SDL_ReleaseCameraFrame(_camera, newest);
        bool isBlank = CameraPicture.IsBlank(newest);
        _blank = isBlank ? newest : null;
        try
        {
            if (isBlank && before is null)
                return false;
            if (isBlank && before->pixels == newest->pixels)
                throw Lost();
            bool isWhole = CameraPicture.Convert(newest, _colors, ref frame);
            (frame.Time, sawDamage) = (Now, sawDamage || !isWhole);
            return isWhole;
        }
        finally
        {
            SDL_ReleaseCameraFrame(_camera, before);
            if (!isBlank)
                SDL_ReleaseCameraFrame(_camera, newest);
        }
    }
}
