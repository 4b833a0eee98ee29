using System.Globalization;

namespace Overlens.Media.Clips;

/// <summary>An exact frame rate or pixel aspect, such as 30000/1001.</summary>
internal readonly record struct Ratio(int Numerator, int Denominator)
{
    /// <summary>The broadcast rates are a whole number times 1000/1001, and no usual rate needs more.</summary>
    private const int MaxDenominator = 1001;

    /// <summary>A frame every quarter of an hour, and the fastest of high-speed cameras.</summary>
    public const double MinRate = 0.001, MaxRate = 1_000_000;

    /// <summary>People round the broadcast rates to two decimals: 23.98 is 0.004 off.</summary>
    private const double BroadcastTolerance = 0.005;

    private static readonly int[] BroadcastBases = [24, 30, 48, 60, 120];

    public static Ratio One => new(1, 1);

    public static Ratio DefaultRate => new(30, 1);

    public double Value => (double)Numerator / Denominator;

    /// <summary>Reads <c>a/b</c> or <c>a:b</c>. Null for anything else, and for the zeros that mean unknown.</summary>
    public static Ratio? Parse(string? text) =>
        text?.Split('/', ':') is [var top, var bottom]
        && int.TryParse(top, NumberStyles.None, CultureInfo.InvariantCulture, out int numerator) && numerator > 0
        && int.TryParse(bottom, NumberStyles.None, CultureInfo.InvariantCulture, out int denominator) && denominator > 0
            ? new(numerator, denominator)
            : null;

    /// <summary>The simplest fraction closest to a rate; 29.97 and its kin give the exact broadcast rates.</summary>
    public static Ratio FromRate(double rate)
    {
        if (rate is not (>= MinRate and <= MaxRate))
        {
            throw new InputException(FormattableString.Invariant(
                $"{rate} frames a second can't be used. Give a rate from {MinRate} to {MaxRate}."));
        }

        foreach (int whole in BroadcastBases)
        {
            var broadcast = new Ratio(whole * 1000, 1001);
            if (Math.Abs(broadcast.Value - rate) < BroadcastTolerance)
                return broadcast;
        }

        return Enumerable.Range(1, MaxDenominator)
            .Select(denominator => new Ratio((int)Math.Round(rate * denominator), denominator))
            .MinBy(ratio => Math.Abs(ratio.Value - rate));
    }

    /// <summary>When a frame is shown at this rate, in seconds.</summary>
    public double TimeOf(long frame) => (double)frame * Denominator / Numerator;

    public string ToString(char separator) => FormattableString.Invariant($"{Numerator}{separator}{Denominator}");

    public override string ToString() => ToString('/');
}
