using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Desktop;

/// <summary>
/// Sends poses and takes field values as Open Sound Control over UDP. Neither waits for the network. Use it from one
/// thread at a time.
/// </summary>
public sealed class OscLink : IDisposable
{
    /// <summary>Addresses that are complained of, once each. A sender's mistake repeats many times a second.</summary>
    internal const int MostWarnings = 20;

    /// <summary>Metres. No room needs more, and the renderers' single precision would suffer.</summary>
    private const double FarthestEye = 1000;

    /// <summary>What a frame spends on messages. The rest wait, so that a flood can't stop the picture.</summary>
    private static readonly TimeSpan Allowance = TimeSpan.FromMilliseconds(4);

    private readonly OscWriter _writer = new();
    private readonly Queue<OscMessage> _backlog = new();
    private readonly HashSet<string> _refused = [];
    private readonly OscSender? _sender;
    private readonly OscReceiver? _receiver;
    private readonly Action<string>? _warn;

    /// <summary>Opens a link for one direction or both.</summary>
    /// <param name="sendTo">Where poses go; null for nowhere.</param>
    /// <param name="listenOn">
    /// Where values come in, with port 0 for a free one; null for none. Whoever reaches it can change the scene.
    /// </param>
    /// <param name="warn">
    /// Hears once of each address whose value is dropped, and, on another thread, of the first failure to send.
    /// </param>
    /// <exception cref="InputException">
    /// The port is taken, or the address is not this machine's. The inner <see cref="SocketException"/> tells which.
    /// </exception>
    public OscLink(DnsEndPoint? sendTo = null, IPEndPoint? listenOn = null, Action<string>? warn = null)
    {
        (_receiver, _warn) = (listenOn is null ? null : Listen(listenOn), warn);
        _sender = sendTo is null ? null : new(sendTo, message => warn?.Invoke(message));
    }

    internal OscLink(OscSender? sender, OscReceiver? receiver, Action<string> warn) =>
        (_sender, _receiver, _warn) = (sender, receiver, warn);

    /// <summary>Where it listens, with the port that was picked for 0; null if it doesn't.</summary>
    public IPEndPoint? ListeningOn => _receiver?.Local;

    /// <summary>Sends a frame's poses: one bundle, and more only if they don't fit a datagram.</summary>
    /// <param name="frame">The frame's number.</param>
    /// <param name="time">Its time in seconds.</param>
    /// <param name="markers">What was found in it.</param>
    public void Send(long frame, double time, ReadOnlySpan<Marker> markers)
    {
        if (_sender is null)
            return;
        int next = 0;
        do
        {
            int first = next;
            _writer.BeginBundle();
            _writer.Begin("/overlens/frame", ",ifii")
                .Add((int)(frame & int.MaxValue)).Add((float)time).Add(markers.Length).Add(first).TryEnd();
            while (next < markers.Length && TryWrite(markers[next]))
                next++;
            _sender.Post(_writer.Written);

            // A family's name that fills a datagram alone would never be sent.
            next = Math.Max(next, first + 1);
        }
        while (next < markers.Length);
    }

    /// <summary>Sets the fields for which values have come. Call it before each frame is drawn.</summary>
    /// <param name="scene">Whose fields <c>/node/field</c> sets; null if there is none.</param>
    /// <param name="moveEye">Is given each <c>/eye</c>. With null there is no such address.</param>
    /// <returns>False if nothing was set.</returns>
    public bool Apply(Scene? scene, Action<Vec3>? moveEye = null)
    {
        if (_backlog.Count == 0)
            _receiver?.MoveTo(_backlog);
        (long began, bool applied) = (Stopwatch.GetTimestamp(), false);
        while (_backlog.TryDequeue(out OscMessage? message))
        {
            try
            {
                Dispatch(scene, moveEye, message);
                applied = true;
            }
            catch (InputException e)
            {
                if (_refused.Count < MostWarnings && _refused.Add(message.Address))
                    _warn?.Invoke(
                        $"OSC: {TextFile.Quote(message.Address)} was dropped. {e.Message.ReplaceLineEndings(" ")}");
            }

            if (Stopwatch.GetElapsedTime(began) > Allowance)
                break;
        }

        return applied;
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        _sender?.Dispose();
        _receiver?.Dispose();
    }

    private static OscReceiver Listen(IPEndPoint local)
    {
        try
        {
            return new(local);
        }
        catch (SocketException e)
        {
            throw new InputException($"OSC can't be received on {local}: {e.Message}.", e);
        }
    }

    private static Vec3 ReadEye(object[] arguments) =>
        Array.ConvertAll(arguments, Number) is [var x, var y, var z] metres
            && metres.All(m => Math.Abs(m) <= FarthestEye)
            ? new(x, y, z)
            : throw new InputException(
                FormattableString.Invariant($"The eye takes three numbers of metres, up to {FarthestEye}."));

    private static double Number(object argument) =>
        argument is string or bool ? double.NaN : Convert.ToDouble(argument, CultureInfo.InvariantCulture);

    private static void Dispatch(Scene? scene, Action<Vec3>? moveEye, OscMessage message)
    {
        if (message.Address == "/eye" && moveEye is not null)
        {
            moveEye(ReadEye(message.Arguments));
            return;
        }

        if (scene is null)
            throw new InputException("No scene is shown, so there is only /eye.");
        if (message.Address.Contains('=') || message.Address.LastIndexOf('/') == 0)
            throw new InputException("Send to /node/field or /node/material/field.");

        // As text, a float's 0.1 stays 0.1, and units and ranges are those of files.
        IEnumerable<string?> values =
            message.Arguments.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture));
        SceneSetting.Apply(
            scene, $"{message.Address[1..].Replace('/', '.')}={string.Join(',', values)}", withFiles: false);
    }

    private bool TryWrite(in Marker marker)
    {
        (Vec3 place, Vec3 turn) = (marker.CameraFromMarker.Translation, marker.CameraFromMarker.Rotation);
        (double sin, double cos) = Math.SinCos(turn.Length / 2);
        Vec3 axis = turn.Length > 0 ? turn * (sin / turn.Length) : default;
        return _writer.Begin("/overlens/marker", ",sifffffffi").Add(marker.Family).Add(marker.Id)
            .Add((float)place.X).Add((float)place.Y).Add((float)place.Z)
            .Add((float)axis.X).Add((float)axis.Y).Add((float)axis.Z).Add((float)cos)
            .Add(marker.IsHeld ? 1 : 0).TryEnd();
    }
}
