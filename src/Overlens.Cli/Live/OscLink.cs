using System.Diagnostics;
using System.Globalization;
using Overlens.Desktop;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Cli.Live;

/// <summary>What a frame loop says and hears over OSC. Neither waits for the network.</summary>
internal sealed class OscLink(OscSender? sender, OscReceiver? receiver, Action<string> warn) : IDisposable
{
    /// <summary>Addresses that are complained of, once each. A sender's mistake repeats many times a second.</summary>
    public const int MostWarnings = 20;

    /// <summary>Metres. No room needs more, and the renderers' single precision would suffer.</summary>
    private const double FarthestEye = 1000;

    /// <summary>What a frame spends on messages. The rest wait, so that a flood can't stop the picture.</summary>
    private static readonly TimeSpan Allowance = TimeSpan.FromMilliseconds(4);

    private readonly OscWriter _writer = new();
    private readonly Queue<OscMessage> _backlog = new();
    private readonly HashSet<string> _refused = [];

    /// <summary>Is given each <c>/eye</c> during <see cref="Apply"/>. Without it there is no such address.</summary>
    public Action<Vec3>? MoveEye { get; set; }

    /// <summary>Sends a frame's poses: one bundle, and more only if they don't fit a datagram.</summary>
    public void Send(long frame, double time, ReadOnlySpan<Marker> markers)
    {
        if (sender is null)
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
            sender.Post(_writer.Written);

            // A family's name that fills a datagram alone would never be sent.
            next = Math.Max(next, first + 1);
        }
        while (next < markers.Length);
    }

    /// <summary>Sets the fields for which values have come. False if there were none.</summary>
    public bool Apply(Scene? scene)
    {
        if (_backlog.Count == 0)
            receiver?.MoveTo(_backlog);
        (long began, bool applied) = (Stopwatch.GetTimestamp(), false);
        while (_backlog.TryDequeue(out OscMessage? message))
        {
            try
            {
                Dispatch(scene, message);
                applied = true;
            }
            catch (InputException e)
            {
                if (_refused.Count < MostWarnings && _refused.Add(message.Address))
                    warn($"OSC: {TextFile.Quote(message.Address)} was dropped. {e.Message.ReplaceLineEndings(" ")}");
            }

            if (Stopwatch.GetElapsedTime(began) > Allowance)
                break;
        }

        return applied;
    }

    public void Dispose()
    {
        sender?.Dispose();
        receiver?.Dispose();
    }

    private static Vec3 ReadEye(object[] arguments) =>
        Array.ConvertAll(arguments, Number) is [var x, var y, var z] metres
            && metres.All(m => Math.Abs(m) <= FarthestEye)
            ? new(x, y, z)
            : throw new InputException($"The eye takes three numbers of metres, up to {FarthestEye}.");

    private static double Number(object argument) =>
        argument is string or bool ? double.NaN : Convert.ToDouble(argument, CultureInfo.InvariantCulture);

    private void Dispatch(Scene? scene, OscMessage message)
    {
        if (message.Address == "/eye" && MoveEye is not null)
        {
            MoveEye(ReadEye(message.Arguments));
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
