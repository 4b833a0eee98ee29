using Overlens.Geometry;

namespace Overlens.Tracking.Video;

/// <summary>
/// Steadies a marker's corners with One Euro filters (Casiez, Roussel and Vogel, 2012): the faster a thing changes,
/// the less it is smoothed. Position and shape are filtered apart, so a marker that slides across the picture keeps a
/// steady tilt. Whatever the filters do, no corner stays more than a fraction of a pixel from its measurement.
/// </summary>
internal struct CornerFilter
{
    /// <summary>Hertz: the cut-off at rest, which averages about a third of a second.</summary>
    private const double RestingCutoff = 0.5;

    /// <summary>Hertz: the cut-off for the speed itself.</summary>
    private const double SpeedCutoff = 1.5;

    /// <summary>
    /// Hertz added for each pixel a second. At steady speed the lag then stays under 1 / (2π·this) pixels.
    /// </summary>
    private const double CutoffPerSpeed = 1.5;

    /// <summary>Pixels that the position, and the shape, may lag at most.</summary>
    private const double MaxLag = 0.12;

    private Channel _center;
    private InlineArray4<Channel> _shape;

    public CornerFilter(in Quad corners)
    {
        _center.Value = _center.Measured = corners.Center;
        for (int i = 0; i < 4; i++)
            _shape[i].Value = _shape[i].Measured = corners[i] - corners.Center;
    }

    public readonly Quad Corners => new(Corner(0), Corner(1), Corner(2), Corner(3));

    public void Update(in Quad corners, double seconds)
    {
        _center.Measure(corners.Center, seconds);
        _center.Follow(_center.Gain(seconds));

        // One gain for all four corners, or the square would be bent on its way.
        double gain = 0;
        for (int i = 0; i < 4; i++)
        {
            _shape[i].Measure(corners[i] - corners.Center, seconds);
            gain = Math.Max(gain, _shape[i].Gain(seconds));
        }

        foreach (ref Channel corner in _shape)
            corner.Follow(gain);
    }

    private static double GainAt(double cutoff, double seconds) => 1 / (1 + 1 / (Math.Tau * cutoff * seconds));

    private readonly Vec2 Corner(int i) => _center.Value + _shape[i].Value;

    private struct Channel
    {
        public Vec2 Value, Measured;
        private Vec2 _velocity;

        public void Measure(Vec2 value, double seconds)
        {
            _velocity += ((value - Measured) * (1 / seconds) - _velocity) * GainAt(SpeedCutoff, seconds);
            Measured = value;
        }

        public readonly double Gain(double seconds) => Math.Max(
            GainAt(RestingCutoff + CutoffPerSpeed * _velocity.Length, seconds), 1 - MaxLag / (Measured - Value).Length);

        public void Follow(double gain) => Value += (Measured - Value) * gain;
    }
}
