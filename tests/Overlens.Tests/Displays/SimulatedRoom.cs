using System.Diagnostics.CodeAnalysis;
using OpenCvSharp;
using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Imaging;
using FrameSource = Overlens.Pipeline.FrameSource;

namespace Overlens.Tests.Displays;

/// <summary>A projector of a simulated room. It starts with a bright desktop.</summary>
internal sealed class SimulatedProjector(string name, int width, int height) : IScreen
{
    public string Name => name;

    public (int Width, int Height) Size => (width, height);

    /// <summary>A new array for each picture, so that cameras can hold on to old ones.</summary>
    public byte[] Light { get; private set; } = [.. Enumerable.Repeat((byte)180, width * height)];

    public void Show(Frame frame)
    {
        Assert.Equal(Size, (frame.Width, frame.Height));
        Light = frame.Packed.ToArray();
    }
}

/// <summary>
/// A camera that looks into a corner which all projectors light. It lags, blurs, adds noise, and catches each new
/// pattern half shown, twice over.
/// </summary>
internal sealed class SimulatedCamera(SimulatedProjector[] projectors, double shift, int lag) : FrameSource
{
    public const int Width = 160, Height = 120;
    private const double Rate = 30, Ambient = 14;

    private readonly List<byte[][]> _history = [[.. projectors.Select(projector => projector.Light)]];
    private readonly Dictionary<byte[], float[]> _seen = [];
    private readonly Random _random = new(lag);

    /// <summary>Grey levels that a projector's white adds.</summary>
    public double Gain { get; init; } = 170;

    /// <summary>The projectors' blur: its standard deviation in their pixels.</summary>
    public double Defocus { get; init; } = 0.1;

    /// <summary>The share by which every other frame is darker.</summary>
    public double Flicker { get; init; }

    /// <summary>From this frame on it lags by so many frames more.</summary>
    public (int From, int Frames) Stall { get; init; }

    public int FramesRead => _history.Count;

    /// <summary>The projector's pixel that lights a pixel of the camera; perhaps one outside its picture.</summary>
    public Vec2 Truth(SimulatedProjector projector, double x, double y)
    {
        (double u, double v) = ((x + shift) / Width - 0.5, y / Height - 0.5);
        double depth = 1.25 - 0.3 * Math.Abs(u);
        return new((0.5 + u * depth + 0.03 * v) * projector.Size.Width, (0.5 + v * depth) * projector.Size.Height);
    }

    public override bool Read([NotNullWhen(true)] ref Frame? frame)
    {
        _history.Add([.. projectors.Select(projector => projector.Light)]);
        int late = lag + (FramesRead > Stall.From ? Stall.Frames : 0);
        frame = Frame.Reuse(ref frame, Width, Height, PixelFormat.Gray8);
        frame.Time = FramesRead / Rate;
        (float[][] top, float[][] bottom) = (Ago(late), Ago(late + 2));
        Span<byte> pixels = frame.Packed.Span;
        for (int i = 0; i < pixels.Length; i++)
        {
            double light = 0;
            foreach (float[] one in i < pixels.Length / 2 ? top : bottom)
                light += one[i];
            double noise = (_random.NextDouble() - _random.NextDouble()) * (4 + 3 * light);
            pixels[i] = (byte)Math.Clamp(Ambient + Gain * light * (1 - FramesRead % 2 * Flicker) + noise, 0, 255);
        }

        return true;
    }

    private float[][] Ago(int frames) => [.. _history[Math.Max(0, FramesRead - 1 - frames)].Zip(
        projectors, (light, projector) =>
            _seen.TryGetValue(light, out float[]? seen) ? seen : _seen[light] = See(projector, light))];

    private float[] See(SimulatedProjector projector, byte[] light)
    {
        const int Rays = 4;
        using Mat sharp = Mat.FromPixelData(projector.Size.Height, projector.Size.Width, MatType.CV_8U, light);
        using Mat blurred = sharp.GaussianBlur(default, Defocus);
        blurred.GetArray(out light);
        float[] seen = new float[Width * Height];
        for (int i = 0; i < seen.Length * Rays * Rays; i++)
        {
            (int pixel, int ray) = Math.DivRem(i, Rays * Rays);
            Vec2 at = Truth(
                projector, pixel % Width + (ray % Rays + 0.5) / Rays - 0.5,
                pixel / Width + (ray / Rays + 0.5) / Rays - 0.5);
            (int x, int y) = ((int)Math.Round(at.X), (int)Math.Round(at.Y));
            if (x >= 0 && y >= 0 && x < projector.Size.Width && y < projector.Size.Height)
                seen[pixel] += light[y * projector.Size.Width + x] / (255f * Rays * Rays);
        }

        return seen;
    }
}
