using System.Numerics;
using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Scenes;

/// <summary>How a value gets from one key to the next.</summary>
public enum Interpolation
{
    /// <summary>At a steady rate.</summary>
    Linear,

    /// <summary>It stays until the next key's time.</summary>
    Step,

    /// <summary>It starts slowly from each key and comes to rest at the next.</summary>
    Smooth,
}

/// <summary>Computes its field <c>value</c> from keys and the scene's time. Connect that to what should move.</summary>
public abstract class Keyframes<T> : Node
{
    private static readonly FieldSpec<Interpolation> InterpolationField =
        new("interpolation", FieldKind.Choice, Interpolation.Linear, "How the value gets from one key to the next.")
        {
            Choices =
                [("step", Interpolation.Step), ("linear", Interpolation.Linear), ("smooth", Interpolation.Smooth)],
        };

    private static readonly FieldSpec<bool> LoopField =
        FieldSpec.Flag("loop", true, "Whether time starts again from 0 at the last key.");

    private readonly FieldSpec<IReadOnlyList<(double Time, T Value)>> _keys;
    private readonly FieldSpec<T> _value;
    private double _time;

    private protected Keyframes(ElementType type)
        : base(type) =>
            (_keys, _value) = ((FieldSpec<IReadOnlyList<(double, T)>>)type.Specs[^2], (FieldSpec<T>)type.Specs[^1]);

    /// <summary>The values at rising times in seconds. The node keeps a copy.</summary>
    public IReadOnlyList<(double Time, T Value)> Keys
    {
        get => Read(_keys);
        set => Write(_keys, value.Zip(value.Skip(1)).All(pair => pair.First.Time < pair.Second.Time)
            ? [.. value]
            : throw new ArgumentException("The times of the keys must rise.", nameof(value)));
    }

    /// <summary>How the value gets from one key to the next.</summary>
    public Interpolation Interpolation { get => Read(InterpolationField); set => Write(InterpolationField, value); }

    /// <summary>Whether time starts again from 0 at the last key, as it does by default.</summary>
    public bool Loop { get => Read(LoopField); set => Write(LoopField, value); }

    /// <summary>The value at the scene's time.</summary>
    public T Value => Read(_value);

    /// <inheritdoc/>
    protected override void OnTime(double seconds)
    {
        _time = seconds;
        if (Keys is [.., var (end, _)])
            Write(_value, At(Loop && end > 0 ? seconds - Math.Floor(seconds / end) * end : seconds));
    }

    /// <inheritdoc/>
    protected override void OnChanged(FieldSpec spec)
    {
        if (spec == _keys || spec == InterpolationField || spec == LoopField)
            OnTime(_time);
    }

    private protected static ElementType Describe(string name, string what, Func<Node> create, FieldSpec<T> value)
    {
        FieldSpec keys = new FieldSpec<IReadOnlyList<(double, T)>>(
            "keys", FieldKind.Keys, [], "Pairs of a time in seconds and a value.")
        {
            Item = value,
            IsRequired = true,
        };
        return ElementType.ForNode(
            name, $"Animates {what}. Connect its value to what should change.", create,
            InterpolationField, LoopField, keys, value.AsOutput(keys, InterpolationField, LoopField));
    }

    private protected abstract T Mix(T from, T to, double share);

    private T At(double seconds)
    {
        IReadOnlyList<(double Time, T Value)> keys = Keys;
        (int before, int after) = (0, keys.Count - 1);
        if (seconds >= keys[after].Time || seconds <= keys[0].Time)
            return keys[seconds <= keys[0].Time ? 0 : after].Value;
        while (after - before > 1)
        {
            int middle = (before + after) / 2;
            (before, after) = keys[middle].Time <= seconds ? (middle, after) : (before, middle);
        }

        double share = (seconds - keys[before].Time) / (keys[after].Time - keys[before].Time);
        return Interpolation == Interpolation.Step ? keys[before].Value
            : Mix(keys[before].Value, keys[after].Value, Interpolation == Interpolation.Smooth
                ? share * share * (3 - 2 * share) : share);
    }
}

/// <summary>Animates a number or a length.</summary>
public sealed class NumberKeys() : Keyframes<double>(Descriptor)
{
    internal static readonly ElementType Descriptor = Describe(
        "numberKeys", "a number or a length",
            () => new NumberKeys(), new("value", FieldKind.Length, 0, "The number at the scene's time."));

    private protected override double Mix(double from, double to, double share) => double.Lerp(from, to, share);
}

/// <summary>Animates a place, a size or a scale.</summary>
public sealed class VectorKeys() : Keyframes<Vec3>(Descriptor)
{
    internal static readonly ElementType Descriptor = Describe(
        "vectorKeys", "a place, a size or a scale",
            () => new VectorKeys(), FieldSpec.Vector("value", default, "The vector at the scene's time."));

    private protected override Vec3 Mix(Vec3 from, Vec3 to, double share) => from + (to - from) * share;
}

/// <summary>Animates a colour.</summary>
public sealed class ColorKeys() : Keyframes<Color>(Descriptor)
{
    internal static readonly ElementType Descriptor = Describe(
        "colorKeys", "a colour",
            () => new ColorKeys(), FieldSpec.Color("value", default, "The colour at the scene's time."));

    private protected override Color Mix(Color from, Color to, double share)
    {
        Vector3 mixed = Vector3.Lerp(from.ToVector(), to.ToVector(), (float)share);
        return new(mixed.X, mixed.Y, mixed.Z);
    }
}

/// <summary>Animates a rotation, by the shortest turn from each key to the next.</summary>
public sealed class RotationKeys() : Keyframes<Vec3>(Descriptor)
{
    internal static readonly ElementType Descriptor = Describe(
        "rotationKeys", "a rotation, by the shortest turns",
            () => new RotationKeys(), FieldSpec.Rotation("value", "The turn at the scene's time."));

    private protected override Vec3 Mix(Vec3 from, Vec3 to, double share)
    {
        Mat3 start = Mat3.Rotation(from);
        return (start * Mat3.Rotation((start.Transposed() * Mat3.Rotation(to)).ToAxisAngle() * share)).ToAxisAngle();
    }
}
