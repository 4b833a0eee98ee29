using Overlens.Scenes;

namespace Overlens.Formats;

/// <summary>
/// Applies one <c>node.field=value</c>. Values are those of files, which need no quotes or brackets here.
/// </summary>
internal static class SceneSetting
{
    /// <summary>Without files, fields that are or can hold a path are refused: the setting is a stranger's.</summary>
    public static void Apply(Scene scene, string setting, bool withFiles = true)
    {
        if (setting.Split('=', 2) is not [string address, string text])
            throw new InputException(
                $"The setting '{setting}' has no value. Write node.field=value, such as ball.radius=2cm.");
        var source = new TextFile(setting, "setting");
        var reader = new SceneReader(scene, null, []);
        (Node[] nodes, bool inMaterial, string name) = Blaming(() => new FieldAddresses(scene).Split(address));
        foreach (Node node in nodes)
        {
            Field? worn = inMaterial ? Blaming(() => node[FieldAddresses.Material]) : null;

            // A model without a material keeps those of its file until the setting has proved good.
            Element owner = worn is null ? node : (Element)(worn.Boxed ?? BuiltInTypes.Materials[0].Create());
            if (worn is not null && DataNode.Fold(name) == "type")
            {
                worn.Boxed = Convert(
                    owner, SceneReader.TypeNamed(Parse(source, name, text, FieldKind.Text), BuiltInTypes.Materials));
                continue;
            }

            Field field = Array.Find(owner.Fields, known => DataNode.Fold(known.Spec.Name) == DataNode.Fold(name))
                ?? Blaming(() => owner[name]);
            if (!withFiles
                && field.Spec.Kind is FieldKind.Markers or FieldKind.Model or FieldKind.Picture or FieldKind.Material)
                throw source.Error("is for a field that can name a file. Set that in the scene or with --set.");
            (object? before, FieldOrigin? origin) = (field.Boxed, field.Origin);
            DataNode value = Parse(source, field.Spec.Name, text, field.Spec.Kind);
            if (text.Length == 0 && !field.Spec.IsRequired && !field.Spec.IsOutput)
                field.Boxed = field.Spec.BoxedDefault;
            else
                reader.Assign(field, value);
            if (owner.FindFault() is var (_, problem))
            {
                (field.Boxed, field.Origin) = (before, origin);
                throw value.Error(problem);
            }

            // The next value to flow in would undo the setting.
            field.Disconnect();
            worn?.Boxed = owner;
        }

        T Blaming<T>(Func<T> find)
        {
            try
            {
                return find();
            }
            catch (InputException e)
            {
                throw source.Error($"can't be used. {e.Message}", e);
            }
        }
    }

    private static DataNode Parse(TextFile source, string name, string text, FieldKind kind)
    {
        DataNode value = new DataNode(source).Add(name);
        bool listed = kind is FieldKind.Vector or FieldKind.Size3 or FieldKind.Size2 or FieldKind.Factors
            or FieldKind.Place
            or FieldKind.Rotation or FieldKind.Color;
        if (kind is FieldKind.Keys or FieldKind.Pose or FieldKind.Material
            && text.AsSpan().TrimStart() is ['[' or '{', ..])
            return JsonSyntax.Parse(source, $"{{\"{name}\": {text}}}").Children[0];

        // Where one number may stand for all, 1,5cm is that with a decimal comma as likely as it is a list of two.
        bool single = kind is FieldKind.Size3 or FieldKind.Size2 or FieldKind.Factors
            && text.AsSpan().Count(',') == 1 && Numeral.HasDecimalComma(text) && !text.Contains('.');
        if (!listed || single || !text.Contains(','))
        {
            value.SetScalar(text);
            return value;
        }

        value.Kind = DataKind.List;
        foreach (string item in text.Trim().TrimStart('[').TrimEnd(']').Split(','))
            value.Add(null).SetScalar(item.Trim(' ', '"'));
        return value;
    }

    /// <summary>A material of another type, with the values and connections of the fields that both have.</summary>
    private static Element Convert(Element old, ElementType type)
    {
        Element material = type.Create();
        foreach (Field field in old.Fields)
        {
            Field? heir = Array.Find(material.Fields, candidate => candidate.Spec == field.Spec);
            if (heir is not null)
            {
                (heir.Boxed, heir.Origin) = (field.Boxed, field.Origin);
                field.Source?.ConnectTo(heir);
                foreach (Field target in field.Targets.ToArray())
                    heir.ConnectTo(target);
            }

            field.Disconnect();
        }

        return material;
    }
}
