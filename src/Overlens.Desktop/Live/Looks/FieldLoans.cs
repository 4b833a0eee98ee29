using Overlens.Scenes;

namespace Overlens.Desktop;

/// <summary>Fields that hold another value for a while, and the values that they get back.</summary>
internal sealed class FieldLoans<T>
{
    private readonly List<(Field<T> Field, T Value)> _owed = [];

    public void Set(Element element, string name, T value)
    {
        var field = (Field<T>)element[name];
        _owed.Add((field, field.Value));
        field.Value = value;
    }

    public void Restore()
    {
        for (int i = _owed.Count - 1; i >= 0; i--)
            _owed[i].Field.Value = _owed[i].Value;
        _owed.Clear();
    }
}
