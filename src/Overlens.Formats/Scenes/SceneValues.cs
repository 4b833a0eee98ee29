using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Scenes;
using JsonMap = System.Collections.Generic.OrderedDictionary<string, object>;

namespace Overlens.Formats;

/// <summary>Reads and writes the plain kinds of value that a scene's fields hold.</summary>
internal static class SceneValues
{
    /// <summary>Characters. More can't be read on a frame.</summary>
    public const int MaxText = 2_000;

    /// <summary>Of a size or a factor. A marker that is far smaller gets a pose that is no number.</summary>
    private const double LeastPositive = 1e-9;

    /// <summary>Decimals of a written angle: enough for any drawing, and few enough for 45 to stay 45.</summary>
    private const int AngleDecimals = 8;

    public static object Read(FieldSpec spec, DataNode value) => spec.Kind switch
    {
        FieldKind.Flag => value.Boolean(),
        FieldKind.Whole => value.Integer((int)spec.Least, (int)spec.Most),
        FieldKind.Number => InRange(value, value.Number(), spec.Least, spec.Most),
        FieldKind.Length => spec.IsPositive ? Extent(value) : InRange(value, Metres(value), spec.Least, spec.Most),
        FieldKind.Text =>
            value.Text().Length <= MaxText ? value.Text() : throw value.Expected($"at most {MaxText} characters"),
        FieldKind.Choice => Array.Find(spec.Choices, choice => choice.Name == DataNode.Fold(value.Text())).Value
            ?? throw value.Expected($"one of {string.Join(", ", spec.Choices.Select(choice => choice.Name))}"),
        FieldKind.Color => ReadColor(value),
        FieldKind.Vector => Position(value),
        FieldKind.Size3 => OneOrThree(value, Extent),
        FieldKind.Size2 => value.Kind == DataKind.List ? Two(value, Extent) : new Vec2(Extent(value), Extent(value)),
        FieldKind.Factors => OneOrThree(value, factor => Positive(factor, Bounded(factor, factor.Number()))),
        FieldKind.Place => Two(value, Share),
        FieldKind.Rotation => Rotation(value),
        FieldKind.Pose => ReadPose(value),
        FieldKind.Keys => ReadKeys(spec.Item!, value),
        _ => throw new ArgumentException($"{spec.Kind} is not a plain kind.", nameof(spec)),
    };

    /// <summary>The value in the terms of <see cref="JsonText"/>.</summary>
    public static object Write(FieldSpec spec, object value) => value switch
    {
        Vec3 turn when spec.Kind == FieldKind.Rotation => Degrees(Mat3.Rotation(turn)),
        Vec3 v => new object[] { v.X, v.Y, v.Z },
        Vec2 v => new object[] { v.X, v.Y },
        Color color => WriteColor(color),
        Pose { Translation: var t } pose =>
            new JsonMap { ["rotation"] = Degrees(pose.Axes), ["translation"] = new object[] { t.X, t.Y, t.Z } },
        _ when spec.Kind == FieldKind.Choice => Array.Find(spec.Choices, choice => choice.Value.Equals(value)).Name,
        _ when spec.Item is { } item =>
            item.SplitKeys(value).Select(object (key) => new[] { key.Time, Write(item, key.Value!) }).ToArray(),
        _ => value,
    };

    private static object[] Degrees(in Mat3 turn)
    {
        // Turning back about z leaves the other two angles to be read off, even where z itself is arbitrary.
        double z = double.Hypot(turn.X.X, turn.X.Y) > 1e-10 ? Math.Atan2(turn.X.Y, turn.X.X) : 0;
        Mat3 rest = Mat3.Rotation(new(0, 0, -z)) * turn;
        double[] angles = [Math.Atan2(-rest.Z.Y, rest.Y.Y), Math.Atan2(-rest.X.Z, rest.X.X), z];

        // Adding zero turns -0 into 0.
        return [.. angles.Select(angle => Math.Round(double.RadiansToDegrees(angle), AngleDecimals) + 0.0)];
    }

    private static object WriteColor(Color color)
    {
        static int Level(float share) => (int)Math.Clamp(MathF.Round(share * 255), 0, 255);
        int rgb = Level(color.R) << 16 | Level(color.G) << 8 | Level(color.B);
        return Color.FromRgb(rgb) == color ? $"#{rgb:x6}" : new object[] { color.R, color.G, color.B };
    }

    private static object ReadKeys(FieldSpec item, DataNode list)
    {
        List<(double Time, object? Value)> keys = [];
        foreach (DataNode key in list.Items())
        {
            if (key is not { Kind: DataKind.List, Children: [var time, var value] })
                throw key.Expected("[time, value]");
            if (keys.Count > 0 && time.Number() <= keys[^1].Time)
                throw time.Expected("a later time than that of the key before");
            keys.Add((Bounded(time, time.Number()), Read(item, value)));
        }

        return keys.Count > 0 ? item.JoinKeys(keys) : throw list.Expected("at least one [time, value]");
    }

    private static Pose ReadPose(DataNode value)
    {
        SceneReader.AllowOnly(value, ["rotation", "translation"]);
        return new(
            value.Find("rotation") is { } rotation ? Rotation(rotation) : default,
            value.Find("translation") is { } translation ? Position(translation) : default);
    }

    /// <summary>A length above zero.</summary>
    public static double Extent(this DataNode value) => Positive(value, Metres(value));

    public static Vec3 Position(this DataNode value) => Three(value, Metres);

    private static double Share(DataNode value) => InRange(value, value.Number(), 0, 1);

    private static double InRange(DataNode value, double number, double least, double most) =>
        number >= least && number <= most
        ? number
        : throw value.Expected(FormattableString.Invariant($"a number from {least} to {most}"));

    private static Vec2 Two(DataNode value, Func<DataNode, double> read) =>
        new(read(Items(value, 2)[0]), read(value.Children[1]));

    /// <summary>From degrees about the parent's x, then y, then z, to an axis times an angle.</summary>
    public static Vec3 Rotation(this DataNode value)
    {
        (double x, double y, double z) = Three(value, angle => double.DegreesToRadians(Bounded(angle, angle.Number())));
        return (Mat3.Rotation(new(0, 0, z)) * Mat3.Rotation(new(0, y, 0)) * Mat3.Rotation(new(x, 0, 0))).ToAxisAngle();
    }

    private static Color ReadColor(DataNode value)
    {
        if (value.Kind == DataKind.List)
        {
            (double r, double g, double b) = Three(value, Share);
            return new((float)r, (float)g, (float)b);
        }

        return Color.Parse(value.Text()) is { } color
            ? color
            : throw value.Expected("\"#rgb\", \"#rrggbb\" or [r, g, b] from 0 to 1");
    }

    private static double Metres(DataNode value) => Length.TryParseSigned(value.Text(), out double metres)
        ? Bounded(value, metres)
        : throw value.Error(Length.Complaint(value.Text()));

    private static double Positive(DataNode value, double number) =>
        number >= LeastPositive ? number : throw value.Expected(number > 0 ? "at least a billionth" : "more than zero");

    private static double Bounded(DataNode value, double number) =>
        Math.Abs(number) <= FieldSpec.MaxMagnitude ? number : throw value.Expected("at most a million");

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
