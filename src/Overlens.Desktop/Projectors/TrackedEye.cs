using System.Runtime.ExceptionServices;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Tracking;

namespace Overlens.Desktop;

/// <summary>
/// Follows a marker on the viewer's head, on a thread of its own so that drawing never waits for the camera.
/// </summary>
public sealed class TrackedEye : IDisposable
{
    private readonly Lock _gate = new();
    private readonly LiveSource _camera;
    private readonly Tracker _tracker;
    private readonly Action<string>? _warn;
    private readonly Thread _thread;
    private volatile bool _stopping;
    private Vec3? _eye;
    private ExceptionDispatchInfo? _failure;

    /// <summary>Starts to follow. Of several markers it stays with the one nearest to the last eye.</summary>
    /// <param name="camera">What sees the viewer. It is disposed with this.</param>
    /// <param name="lens">The camera's lens.</param>
    /// <param name="targets">The markers to look for.</param>
    /// <param name="worldFromCamera">Where the camera stands in the display's world.</param>
    /// <param name="offset">The eye in the marker's frame.</param>
    /// <param name="warn">Hears, on another thread, that the camera has failed or ended.</param>
    public TrackedEye(
        LiveSource camera, Lens lens, IEnumerable<MarkerTarget> targets, Pose worldFromCamera, Vec3 offset = default,
        Action<string>? warn = null)
    {
        // The other processors are for drawing.
        (_camera, _tracker, _warn) = (camera, new(lens, targets, new() { Threads = 1 }), warn);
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

    /// <inheritdoc/>
    public void Dispose()
    {
        _stopping = true;

        // This ends a read that is waiting for a camera to come back.
        _camera.Dispose();
        _thread.Join();
        _tracker.Dispose();
    }

    private void Follow(Pose worldFromCamera, Vec3 offset)
    {
        Frame? frame = null;
        try
        {
            while (!_stopping && _camera.Read(ref frame))
                Choose(_tracker.Track(frame), worldFromCamera, offset);
            if (!_stopping)
                _warn?.Invoke($"The pictures of {_camera.Name} have ended. The eye stays where it was last seen.");
        }
        catch (Exception error) when (error is IOException or InputException)
        {
            if (!_stopping)
                _warn?.Invoke($"{error.Message} The eye stays where it was last seen.");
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
