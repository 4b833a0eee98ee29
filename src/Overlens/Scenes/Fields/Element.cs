namespace Overlens.Scenes;

/// <summary>A node or a material: something whose properties are fields.</summary>
public abstract class Element
{
    /// <summary>Creates the fields that a descriptor lists.</summary>
    protected Element(ElementType type) =>
        (Type, Fields) = (type, Array.ConvertAll(type.Specs, spec => spec.CreateField(this)));

    /// <summary>The descriptor that all of its type share.</summary>
    public ElementType Type { get; }

    /// <summary>In the order of the descriptor.</summary>
    internal Field[] Fields { get; }

    /// <summary>What to call it in a message.</summary>
    internal virtual string Title => Type.Name;

    /// <summary>A field by its name in files, in any letter case.</summary>
    /// <exception cref="InputException">It has no such field. The message lists those that it has.</exception>
    public Field this[string name]
    {
        get
        {
            foreach (Field candidate in Fields)
            {
                if (candidate.Spec.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                    return candidate;
            }

            throw new InputException(
                $"'{name}' is not a field of {Title}. {Spelling.Advice(name, Type.Specs.Select(spec => spec.Name))}");
        }
    }

    internal void Notify(Field changed)
    {
        if (changed is Field<Material?> { Value: { } material })
            material.Wearer = this as Node;
        OnChanged(changed.Spec);
    }

    /// <summary>The field whose value doesn't go with the others, and why; null if all is well.</summary>
    internal virtual (FieldSpec Spec, string Problem)? FindFault() => null;

    /// <summary>The value of one of the type's fields.</summary>
    protected T Read<T>(FieldSpec<T> spec) => Find(spec).Value;

    /// <summary>Sets one of the type's fields.</summary>
    protected void Write<T>(FieldSpec<T> spec, T value) => Find(spec).Value = value;

    /// <summary>Called when a field has changed, before the value flows on: the place to compute outputs.</summary>
    protected virtual void OnChanged(FieldSpec spec)
    {
    }

    private Field<T> Find<T>(FieldSpec<T> spec)
    {
        FieldSpec[] specs = Type.Specs;
        for (int i = 0; i < specs.Length; i++)
        {
            if (ReferenceEquals(specs[i], spec))
                return (Field<T>)Fields[i];
        }

        throw new ArgumentException($"The descriptor of {Type.Name} doesn't list '{spec.Name}'.", nameof(spec));
    }
}
