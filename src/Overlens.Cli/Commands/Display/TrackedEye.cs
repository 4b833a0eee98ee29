using System.Runtime.ExceptionServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Tracking;

namespace Overlens.Cli.Commands;

/// <summary>
/// Follows a marker on the viewer's head, on a thread of its own so that drawing never waits for the camera.
/// </summary>
internal sealed class TrackedEye : IDisposable
{
    private readonly Lock _gate = new();
    private readonly LiveCamera _camera;
    private readonly Tracker _tracker;
    private readonly Thread _thread;
    private volatile bool _stopping;
    private Vec3? _eye;
    private ExceptionDispatchInfo? _failure;

    /// <param name="camera">Gives its newest frame at each read. It is disposed with this.</param>
    /// <param name="tracker">Finds the marker. It is disposed with this.</param>
    /// <param name="worldFromCamera">Where the camera stands in the display's world.</param>
    /// <param name="offset">The eye in the marker's frame.</param>
    public TrackedEye(LiveCamera camera, Tracker tracker, Pose worldFromCamera, Vec3 offset)
    {
        (_camera, _tracker) = (camera, tracker);
        _thread = new(() => Follow(worldFromCamera, offset)) { IsBackground = true, Name = "Overlens eye" };
        _thread.Start();
    }

    /// <summary>
    /// Where the eye was last seen; null until it is. A failure of the camera is only warned of, so that the show goes
    /// on.
    /// </summary>
    public Vec3? Read()
    {
        lock (_gate)
        {
            _failure?.Throw();
            return _eye;
        }
    }

    public void Dispose()
    {
        _stopping = true;
        _thread.Join();
        _tracker.Dispose();
        _camera.Dispose();
    }

    private void Follow(Pose worldFromCamera, Vec3 offset)
    {
        Frame? frame = null;
        try
        {
            while (!_stopping && _camera.Frames.Read(ref frame))
                Choose(_tracker.Track(frame), worldFromCamera, offset);
            if (!_stopping)
                Terminal.Warn($"The pictures of {_camera.Name} have ended. The eye stays where it was last seen.");
        }
        catch (Exception error) when (error is IOException or InputException)
        {
            Terminal.Warn($"{error.Message} The eye stays where it was last seen.");
        }
        catch (Exception error)
        {
            lock (_gate)
                _failure = ExceptionDispatchInfo.Capture(error);
        }

        frame?.Dispose();
    }

    /// <summary>Of several markers, stays with the one nearest to the last eye; at first, to the camera.</summary>
    private void Choose(ReadOnlySpan<Marker> markers, Pose worldFromCamera, Vec3 offset)
    {
        lock (_gate)
        {
            (Vec3 last, double least) = (_eye ?? worldFromCamera.Translation, double.PositiveInfinity);
            foreach (Marker marker in markers)
            {
                Vec3 eye = worldFromCamera * (marker.CameraFromMarker * offset);
                if ((eye - last).Length < least)
                    (_eye, least) = (eye, (eye - last).Length);
            }
        }
    }
}
