using System.Diagnostics.CodeAnalysis;

namespace Overlens.Scenes;

/// <summary>
/// How a file named a field's value, so that it can be written again: a path with the text around it.
/// </summary>
internal sealed record FieldOrigin(string Before, string? FullPath, string After = "");

/// <summary>
/// One property of one node or material. It reports changes, and hands them to the fields it is connected to.
/// </summary>
public abstract class Field
{
    private List<Field>? _targets;

    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicMethods, typeof(CompiledTypes))]
    private protected Field(Element owner, FieldSpec spec) => (Owner, Spec) = (owner, spec);

    /// <summary>Raised when the value has become another, after it has flowed on.</summary>
    public event EventHandler? Changed;

    /// <summary>What kind of field this is.</summary>
    public FieldSpec Spec { get; }

    /// <summary>The field that this one gets its values from, if any.</summary>
    public Field? Source { get; private set; }

    internal Element Owner { get; }

    internal IReadOnlyList<Field> Targets => _targets ?? (IReadOnlyList<Field>)[];

    /// <summary>Forgotten when the value changes.</summary>
    internal FieldOrigin? Origin { get; set; }

    internal abstract object? Boxed { get; set; }

    /// <summary>The value of a flag or a number of any kind.</summary>
    internal abstract double AsNumber { get; }

    /// <summary>
    /// Gives this field's value to another, now and whenever it changes, in place of any source that the other had.
    /// Numbers, whole numbers and lengths mix, and a flag gives them 0 or 1.
    /// </summary>
    /// <exception cref="InputException">
    /// The kinds differ, the target is computed, or a cycle would be closed.
    /// </exception>
    public void ConnectTo(Field target)
    {
        ConnectionRules.Check(this, target);
        target.Disconnect();
        target.Source = this;
        (_targets ??= []).Add(target);
        target.Take(this);
    }

    /// <summary>Stops values from flowing into this field. It keeps the last one.</summary>
    public void Disconnect()
    {
        Source?._targets!.Remove(this);
        Source = null;
    }

    /// <summary>Such as <c>ball.radius</c>, with the type's name for a node without one.</summary>
    public override string ToString() => $"{Owner.Title}.{Spec.Name}";

    internal abstract void Take(Field source);

    private protected void Announce()
    {
        // A user's node can feed itself in ways that no descriptor shows. That must not end the process.
        RuntimeHelpers.EnsureSufficientExecutionStack();
        Origin = null;
        Owner.Notify(this);
        for (int i = 0; i < _targets?.Count; i++)
            _targets[i].Take(this);
        Changed?.Invoke(this, EventArgs.Empty);
    }
}

/// <summary>A field with values of one type.</summary>
public sealed class Field<T> : Field
{
    private T _value;

    internal Field(Element owner, FieldSpec<T> spec)
        : base(owner, spec) => _value = spec.Default;

    /// <summary>
    /// The value. A number outside the field's range is brought to the nearer end, and NaN is ignored.
    /// </summary>
    public T Value
    {
        get => _value;
        set
        {
            if (typeof(T) == typeof(double) || typeof(T) == typeof(int))
                SetNumber(ToNumber(value));
            else
                Store(value);
        }
    }

    internal override object? Boxed
    {
        get => _value;
        set => Value = (T)value!;
    }

    internal override double AsNumber => ToNumber(_value);

    internal override void Take(Field source)
    {
        if (source is Field<T> same)
            Value = same._value;
        else
            SetNumber(source.AsNumber);
    }

    /// <summary>Casts through <see cref="object"/> would allocate until the method is optimised.</summary>
    private static double ToNumber(T value) =>
        typeof(T) == typeof(double) ? Unsafe.As<T, double>(ref value)
        : typeof(T) == typeof(int) ? Unsafe.As<T, int>(ref value)
        : typeof(T) == typeof(bool) && Unsafe.As<T, bool>(ref value) ? 1 : 0;

    private void SetNumber(double number)
    {
        if (double.IsNaN(number))
            return;
        number = Math.Clamp(number, Spec.Least, Spec.Most);
        int whole = (int)Math.Floor(number);
        Store(typeof(T) == typeof(int) ? Unsafe.As<int, T>(ref whole) : Unsafe.As<double, T>(ref number));
    }

    private void Store(T value)
    {
        if (EqualityComparer<T>.Default.Equals(_value, value))
            return;
        _value = value;
        Announce();
    }
}
