using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Scenes;

/// <summary>
/// Describes one field for all nodes or materials of a type. Files, their schema and settings follow it.
/// </summary>
public abstract class FieldSpec
{
    /// <summary>In metres, degrees or as a factor. Drawing is in single precision, where much more overflows.</summary>
    internal const double MaxMagnitude = 1e6;

    private protected FieldSpec(string name, FieldKind kind, string description)
    {
        if (name.Length == 0 || !name.All(char.IsLetterOrDigit))
            throw new ArgumentException("A field's name consists of letters and digits.", nameof(name));
        (Name, Kind, Description) = (name, kind, description);
    }

    /// <summary>The field's name in files.</summary>
    public string Name { get; }

    /// <summary>What it is for, in a sentence.</summary>
    public string Description { get; }

    internal FieldKind Kind { get; }

    /// <summary>The least value of a number, a length or a whole number.</summary>
    internal double Least { get; init; } = -MaxMagnitude;

    internal double Most { get; init; } = MaxMagnitude;

    /// <summary>Whether a length must be above <see cref="Least"/>, which is then zero.</summary>
    internal bool IsPositive { get; init; }

    internal bool IsRequired { get; init; }

    /// <summary>The names and values of a <see cref="FieldKind.Choice"/>.</summary>
    internal (string Name, object Value)[] Choices { get; init; } = [];

    /// <summary>Describes the values of <see cref="FieldKind.Keys"/>.</summary>
    internal FieldSpec? Item { get; init; }

    /// <summary>Null unless the node computes this field; then the fields that it computes it from.</summary>
    internal FieldSpec[]? Inputs { get; private protected set; }

    internal bool IsOutput => Inputs is not null;

    internal abstract object? BoxedDefault { get; }

    /// <summary>A field that is true or false.</summary>
    public static FieldSpec<bool> Flag(string name, bool usual, string description) =>
        new(name, FieldKind.Flag, usual, description);

    /// <summary>A whole number in a range.</summary>
    public static FieldSpec<int> Whole(string name, int usual, int least, int most, string description) =>
        new(name, FieldKind.Whole, usual, description) { Least = least, Most = most };

    /// <summary>A number in a range.</summary>
    public static FieldSpec<double> Number(string name, double usual, double least, double most, string description) =>
        new(name, FieldKind.Number, usual, description) { Least = least, Most = most };

    /// <summary>Metres above zero, which files may give in other units.</summary>
    public static FieldSpec<double> Length(string name, double usual, string description) =>
        new(name, FieldKind.Length, usual, description) { Least = 0, IsPositive = true };

    /// <summary>Text.</summary>
    public static FieldSpec<string> Text(string name, string usual, string description) =>
        new(name, FieldKind.Text, usual, description);

    /// <summary>A colour.</summary>
    public static FieldSpec<Color> Color(string name, Color usual, string description) =>
        new(name, FieldKind.Color, usual, description);

    /// <summary>A point or a direction.</summary>
    public static FieldSpec<Vec3> Vector(string name, Vec3 usual, string description) =>
        new(name, FieldKind.Vector, usual, description);

    /// <summary>A turn: its axis times its angle in radians, and in files degrees about x, then y, then z.</summary>
    public static FieldSpec<Vec3> Rotation(string name, string description) =>
        new(name, FieldKind.Rotation, default, description);

    /// <summary>A rigid motion, such as an anchor's pose.</summary>
    public static FieldSpec<Pose> Pose(string name, string description) =>
        new(name, FieldKind.Pose, Geometry.Pose.Identity, description);

    internal abstract Field CreateField(Element owner);

    /// <summary>A list of keys with values of this kind, for a reader that has them boxed.</summary>
    internal abstract object JoinKeys(IEnumerable<(double Time, object? Value)> keys);

    internal abstract IEnumerable<(double Time, object? Value)> SplitKeys(object keys);
}

/// <summary>Describes a field with values of one type.</summary>
public sealed class FieldSpec<T> : FieldSpec
{
    internal FieldSpec(string name, FieldKind kind, T usual, string description)
        : base(name, kind, description) => Default = usual;

    /// <summary>The value that the field starts with.</summary>
    public T Default { get; }

    internal override object? BoxedDefault => Default;

    /// <summary>
    /// The same field as one that its node computes. Files and connections can read it but not set it.
    /// </summary>
    /// <param name="inputs">The node's fields that it depends on, so that a cycle through them is noticed.</param>
    public FieldSpec<T> AsOutput(params FieldSpec[] inputs)
    {
        var output = (FieldSpec<T>)MemberwiseClone();
        output.Inputs = [.. inputs];
        return output;
    }

    internal override Field CreateField(Element owner) => new Field<T>(owner, this);

    internal override object JoinKeys(IEnumerable<(double Time, object? Value)> keys) =>
        keys.Select(key => (key.Time, (T)key.Value!)).ToArray();

    internal override IEnumerable<(double Time, object? Value)> SplitKeys(object keys) =>
        ((IReadOnlyList<(double Time, T Value)>)keys).Select(key => (key.Time, (object?)key.Value));
}
