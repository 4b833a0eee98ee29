using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Tracking;

namespace Overlens.Formats;

/// <summary>Writes the markers of each frame as one line of JSON. Once warm, it allocates nothing.</summary>
public sealed class TrackWriter : IDisposable
{
    // Far finer than anything is measured: 0.0001 px, 0.1 µm or µrad, and 1 µs.
    private const int PixelDecimals = 4, PoseDecimals = 7, TimeDecimals = 6;

    private readonly Stream _stream;
    private readonly ArrayBufferWriter<byte> _line = new();
    private readonly Utf8JsonWriter _json;

    /// <summary>Creates a writer that leaves <paramref name="stream"/> open.</summary>
    public TrackWriter(Stream stream)
    {
        _stream = stream;

        // The default encoder guards HTML, and would escape the accents in a marker file's name.
        _json = new(_line, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
    }

    /// <summary>The <see cref="Tracker.EstimatedLens"/> that the next lines' poses are for, if any.</summary>
    public Lens? EstimatedLens { get; set; }

    /// <summary>The <see cref="Tracker.CameraFromWorld"/> of the next lines, if any.</summary>
    public Pose? CameraFromWorld { get; set; }

    /// <summary>Writes and flushes a whole line, so that a program reading along sees each frame at once.</summary>
    /// <param name="frame">The frame's number, from 0.</param>
    /// <param name="time">Its time in seconds.</param>
    /// <param name="markers">What was found in it, if anything.</param>
    /// <param name="found">Those that have just appeared, to be listed as events.</param>
    /// <param name="lost">Those that have just gone.</param>
    public void Write(
        int frame, double time, ReadOnlySpan<Marker> markers, ReadOnlySpan<Marker> found = default,
        ReadOnlySpan<Marker> lost = default)
    {
        _json.Reset();
        _line.ResetWrittenCount();
        _json.WriteStartObject();
        _json.WriteNumber("frame"u8, frame);
        _json.WritePropertyName("time"u8);
        WriteNumber(time, TimeDecimals);
        _json.WriteStartArray("markers"u8);
        foreach (ref readonly Marker marker in markers)
            WriteMarker(marker);
        _json.WriteEndArray();
        if (CameraFromWorld is { } camera)
        {
            _json.WriteStartObject("camera"u8);
            WriteVector("rotation"u8, camera.Rotation);
            WriteVector("translation"u8, camera.Translation);
            _json.WriteEndObject();
        }

        if (EstimatedLens is { } lens)
        {
            _json.WriteStartObject("estimatedLens"u8);
            _json.WriteNumber("width"u8, lens.Width);
            _json.WritePropertyName("focal"u8);
            WriteNumber(lens.Intrinsics.Fx, PixelDecimals);
            _json.WriteEndObject();
        }

        WriteEvents("found"u8, found);
        WriteEvents("lost"u8, lost);
        _json.WriteEndObject();
        _json.Flush();
        _line.Write("\n"u8);
        _stream.Write(_line.WrittenSpan);
        _stream.Flush();
    }

    /// <summary>Leaves the stream open. Every line is in it already.</summary>
    public void Dispose() => _json.Dispose();

    private void WriteMarker(in Marker marker)
    {
        _json.WriteStartObject();
        _json.WriteString("family"u8, marker.Family);
        _json.WriteNumber("id"u8, marker.Id);
        if (marker.Corners.Center.IsFinite)
        {
            _json.WriteStartArray("corners"u8);
            for (int i = 0; i < 4; i++)
                WriteList([marker.Corners[i].X, marker.Corners[i].Y], PixelDecimals);
            _json.WriteEndArray();
        }

        WriteVector("rotation"u8, marker.CameraFromMarker.Rotation);
        WriteVector("translation"u8, marker.CameraFromMarker.Translation);
        _json.WritePropertyName("error"u8);
        WriteNumber(marker.Error, PixelDecimals);
        if (marker.IsAmbiguous)
            _json.WriteBoolean("ambiguous"u8, true);
        if (marker.IsHeld)
            _json.WriteBoolean("held"u8, true);
        if (marker.IsInferred)
            _json.WriteBoolean("inferred"u8, true);
        _json.WriteEndObject();
    }

    private void WriteEvents(ReadOnlySpan<byte> name, ReadOnlySpan<Marker> markers)
    {
        if (markers.IsEmpty)
            return;
        _json.WriteStartArray(name);
        foreach (ref readonly Marker marker in markers)
        {
            _json.WriteStartObject();
            _json.WriteString("family"u8, marker.Family);
            _json.WriteNumber("id"u8, marker.Id);
            _json.WriteEndObject();
        }

        _json.WriteEndArray();
    }

    private void WriteVector(ReadOnlySpan<byte> name, Vec3 vector)
    {
        _json.WritePropertyName(name);
        WriteList([vector.X, vector.Y, vector.Z], PoseDecimals);
    }

    private void WriteList(ReadOnlySpan<double> values, int decimals)
    {
        _json.WriteStartArray();
        foreach (double value in values)
            WriteNumber(value, decimals);
        _json.WriteEndArray();
    }

    /// <summary>JSON has no NaN. Adding zero turns -0 into 0.</summary>
    private void WriteNumber(double value, int decimals)
    {
        if (double.IsFinite(value))
            _json.WriteNumberValue(Math.Round(value, decimals) + 0.0);
        else
            _json.WriteNullValue();
    }
}
