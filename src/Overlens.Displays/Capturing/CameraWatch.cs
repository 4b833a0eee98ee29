using System.Diagnostics.CodeAnalysis;
using Overlens.Imaging;
using Overlens.Pipeline;

namespace Overlens.Displays;

/// <summary>
/// Follows one camera after the light was switched: whether its picture has changed, and whether it has come to rest.
/// Its clock is the frames' own times.
/// </summary>
internal sealed class CameraWatch(string name, FrameSource frames) : IDisposable
{
    /// <summary>
    /// So many frames must look like the one before them all, since a half-shown pattern can last for two.
    /// </summary>
    private const int QuietFrames = 3;

    /// <summary>
    /// Pictures differ if this share of their pixels does. It is small, as a projector may light only a corner.
    /// </summary>
    private const double DifferentShare = 0.001;

    /// <summary>
    /// A pixel differs by these grey levels, plus so many times the mean noise, plus a sixteenth for flicker.
    /// </summary>
    private const int LeastLevels = 6, NoiseTimes = 5, FlickerShift = 4;

    /// <summary>Every so many pixels are compared; a prime, so as not to fall in with rows or stripes.</summary>
    private const int Spacing = 7;

    private readonly List<double> _noises = [];
    private Frame? _raw, _picture;
    private byte[] _samples = [], _before = [], _resting = [];
    private double? _switched;
    private int _quiet, _levels = LeastLevels;

    public string Name => name;

    /// <summary>The newest picture, in grey.</summary>
    public Frame Picture => _picture ?? throw new InvalidOperationException("No frame has been read.");

    /// <summary>Seconds from the first frame after the switch to the newest.</summary>
    public double Waited { get; private set; }

    /// <summary>Seconds from the switch to when the picture last moved.</summary>
    public double RestingSince { get; private set; }

    public bool IsSettled => _quiet >= QuietFrames;

    /// <summary>Whether the picture differs from the last one before the switch.</summary>
    public bool HasChanged => Differ(_samples, _before);

    /// <summary>Call when the light is switched.</summary>
    public void Restart()
    {
        _samples.CopyTo(_before, 0);
        _samples.CopyTo(_resting, 0);
        (_switched, _quiet, Waited, RestingSince) = (null, 0, 0, 0);
    }

    /// <summary>Waits for the next frame.</summary>
    /// <param name="learnNoise">
    /// Whether the light is mostly steady, so that what differs between frames is noise.
    /// </param>
    public void Step(bool learnNoise)
    {
        ReadGray();
        Waited = _picture.Time - (_switched ??= _picture.Time);
        ReadOnlySpan<byte> pixels = _picture.Packed.Span;
        long difference = 0;
        for (int i = 0; i < _samples.Length; i++)
        {
            difference += Math.Abs(pixels[i * Spacing] - _samples[i]);
            _samples[i] = pixels[i * Spacing];
        }

        if (learnNoise)
        {
            // The median passes over the frames in which the light did change.
            _noises.Add((double)difference / _samples.Length);
            _noises.Sort();
            _levels = LeastLevels + (int)(NoiseTimes * _noises[_noises.Count / 2]);
        }

        // Comparing with the start of the rest, and not with the last frame, catches a slow drift too.
        _quiet++;
        if (Differ(_samples, _resting))
        {
            _samples.CopyTo(_resting, 0);
            (_quiet, RestingSince) = (0, Waited);
        }
    }

    public void Dispose()
    {
        _raw?.Dispose();
        _picture?.Dispose();
    }

    [MemberNotNull(nameof(_picture))]
    private void ReadGray()
    {
        if (!frames.Read(ref _raw))
            throw new InputException($"The pictures of {name} ended before the patterns did.");
        if (_picture is null)
        {
            _picture = new(_raw.Width, _raw.Height, PixelFormat.Gray8);
            int count = (_raw.Width * _raw.Height + Spacing - 1) / Spacing;
            (_samples, _before, _resting) = (new byte[count], new byte[count], new byte[count]);
        }

        if ((_raw.Width, _raw.Height) != (_picture.Width, _picture.Height))
            throw new InputException($"The pictures of {name} changed their size during the capture. Capture again.");
        _raw.CopyTo(_picture);
    }

    private bool Differ(byte[] a, byte[] b)
    {
        int different = 0;
        for (int i = 0; i < a.Length; i++)
            different += Math.Abs(a[i] - b[i]) > _levels + (Math.Max(a[i], b[i]) >> FlickerShift) ? 1 : 0;
        return different > DifferentShare * a.Length;
    }
}
