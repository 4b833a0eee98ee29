using System.Globalization;
using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Formats;

/// <summary>Reads the kinds of value that a scene's fields hold.</summary>
internal static class SceneValues
{
    /// <summary>In metres, degrees or as a factor. Drawing is in single precision, where much more overflows.</summary>
    private const double MaxMagnitude = 1e6;

    /// <summary>A length above zero.</summary>
    public static double Extent(this DataNode value) => Positive(value, Metres(value));

    public static Vec2 Extents2(this DataNode value) => value.Kind == DataKind.List
        ? new(Items(value, 2)[0].Extent(), value.Children[1].Extent())
        : new(value.Extent(), value.Extent());

    public static Vec3 Extents3(this DataNode value) => OneOrThree(value, Extent);

    public static Vec3 Position(this DataNode value) => Three(value, Metres);

    public static Vec3 Factors(this DataNode value) =>
        OneOrThree(value, factor => Positive(factor, Bounded(factor, factor.Number())));

    /// <summary>From degrees about the parent's x, then y, then z, to an axis times an angle.</summary>
    public static Vec3 Rotation(this DataNode value)
    {
        (double x, double y, double z) = Three(value, angle => double.DegreesToRadians(Bounded(angle, angle.Number())));
        return (Mat3.Rotation(new(0, 0, z)) * Mat3.Rotation(new(0, y, 0)) * Mat3.Rotation(new(x, 0, 0))).ToAxisAngle();
    }

    public static Color Color(this DataNode value)
    {
        if (value.Kind == DataKind.List)
        {
            (double r, double g, double b) = Three(value, channel => channel.Number() is >= 0 and <= 1 and var share
                ? share
                : throw channel.Expected("a number from 0 to 1"));
            return new((float)r, (float)g, (float)b);
        }

        string digits = value.Text().Trim() switch
        {
            ['#', var r, var g, var b] => new([r, r, g, g, b, b]),
            ['#', .. { Length: 6 } six] => six,
            _ => "",
        };
        return int.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out int rgb)
            ? Imaging.Color.FromRgb(rgb)
            : throw value.Expected("\"#rgb\", \"#rrggbb\" or [r, g, b] from 0 to 1");
    }

    private static double Metres(DataNode value) => Length.TryParseSigned(value.Text(), out double metres)
        ? Bounded(value, metres)
        : throw value.Error(Length.Complaint(value.Text()));

    private static double Positive(DataNode value, double number) =>
        number > 0 ? number : throw value.Expected("more than zero");

    private static double Bounded(DataNode value, double number) =>
        Math.Abs(number) <= MaxMagnitude ? number : throw value.Expected("at most a million");

    private static Vec3 OneOrThree(DataNode value, Func<DataNode, double> read) =>
        value.Kind == DataKind.List ? Three(value, read) : new Vec3(1, 1, 1) * read(value);

    private static Vec3 Three(DataNode value, Func<DataNode, double> read)
    {
        IReadOnlyList<DataNode> items = Items(value, 3);
        return new(read(items[0]), read(items[1]), read(items[2]));
    }

    private static IReadOnlyList<DataNode> Items(DataNode value, int count) =>
        value.Kind == DataKind.List && value.Children.Count == count ? value.Children
        : value.Kind == DataKind.List && value.Children.Count > count
            ? throw value.Error($"expected {count} values, but found {value.Children.Count}. {Numeral.SplitListAdvice}")
            : throw value.Expected($"a list of {count}");
}
