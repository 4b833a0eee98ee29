using Overlens.Scenes;
using JsonMap = System.Collections.Generic.OrderedDictionary<string, object>;

namespace Overlens.Formats;

/// <summary>
/// Generates the JSON Schema of scene files from the descriptors. It is draft 7, which all editors know.
/// </summary>
internal static class SceneSchema
{
    private const string LengthPattern = @"^\s*[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?\s*(m|cm|mm|in)?\s*$";

    public static string Text(ElementType[] nodeTypes)
    {
        var definitions = new JsonMap
        {
            ["lengthWithUnit"] = Map(("type", "string"), ("pattern", LengthPattern)),
            ["length"] = AnyOf(Map(("type", "number")), Ref("lengthWithUnit")),
            ["extent"] = AnyOf(Map(("type", "number"), ("exclusiveMinimum", 0)), Ref("lengthWithUnit")),
            ["share"] = Map(("type", "number"), ("minimum", 0), ("maximum", 1)),
            ["color"] = AnyOf(Map(("type", "string"), ("pattern", "^#([0-9a-fA-F]{3}){1,2}$")), List(Ref("share"), 3)),
            ["vector"] = List(Ref("length"), 3),
            ["rotation"] = List(Map(("type", "number")), 3),
            ["nodes"] = Map(("type", "array"), ("items", Ref("node"))),
            ["node"] = OneOfTypes(nodeTypes, "Node", usual: null),
            ["material"] = AnyOf(
                Names(BuiltInTypes.Materials),
                OneOfTypes(BuiltInTypes.Materials, "Material", BuiltInTypes.Materials[0])),
        };
        foreach (ElementType type in nodeTypes)
            definitions[type.Name + "Node"] = Describe(type, hasChildren: true);
        foreach (ElementType type in BuiltInTypes.Materials)
            definitions[type.Name + "Material"] = Describe(type, hasChildren: false);

        JsonMap address = Map(("type", "string"), ("description", "node.field or node.material.field"));
        JsonMap root = Closed(
            Map(
                ("$schema", Map(("type", "string"))),
                ("version", Map(("const", FormatVersion.Scene))),
                ("environment", Map(("type", "string"), ("description", "An equirectangular panorama."))),
                ("match",
                    Map(("type", "boolean"), ("description", "Give lit things the camera's look. On by default."))),
                ("world", Map(("type", "boolean"), ("description", "Track the room, so that anchors stay."))),
                ("nodes", Ref("nodes")),
                ("connections", Map(
                    ("type", "array"), ("maxItems", SceneReader.MaxConnections),
                    ("items", Closed(Map(("from", address), ("to", address)), "from", "to"))))),
            "nodes");
        root.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        root.Insert(1, "title", "Overlens scene");
        root["definitions"] = definitions;
        return JsonText.Of(root);
    }

    /// <summary>Conditions in place of oneOf, so that an editor complains about the type that was meant.</summary>
    private static JsonMap OneOfTypes(ElementType[] types, string suffix, ElementType? usual) => Map(
        ("type", "object"),
        ("required", usual is null ? ["type"] : Array.Empty<object>()),
        ("properties", Map(("type", Names(types)))),
        ("allOf", types.Select(object (type) => Map(
            ("if", Map(
                ("properties", Map(("type", Map(("const", type.Name))))),
                ("required", type == usual ? Array.Empty<object>() : ["type"]))),
            ("then", Ref(type.Name + suffix)))).ToArray()));

    private static JsonMap Describe(ElementType type, bool hasChildren)
    {
        JsonMap properties = Map(("type", Map(("const", type.Name), ("description", type.Description))));
        foreach (FieldSpec spec in type.Specs.Where(spec => !spec.IsOutput))
        {
            // Draft 7 ignores whatever stands beside a reference.
            JsonMap field =
                Value(spec) is var value && value.ContainsKey("$ref") ? Map(("allOf", new object[] { value })) : value;
            if (!spec.IsRequired && spec.BoxedDefault is { } usual)
                field["default"] = SceneValues.Write(spec, usual);
            field["description"] = spec.Description;
            properties[spec.Name] = field;
        }

        if (hasChildren)
            properties["children"] = Ref("nodes");
        JsonMap schema = Closed(properties, [.. type.Specs.Where(spec => spec.IsRequired).Select(spec => spec.Name)]);
        schema.Insert(0, "description", type.Description
            + string.Concat(
                type.Specs.Where(spec => spec.IsOutput).Select(spec => $" Output '{spec.Name}': {spec.Description}")));
        return schema;
    }

    private static JsonMap Value(FieldSpec spec) => spec.Kind switch
    {
        FieldKind.Flag => Map(("type", "boolean")),
        FieldKind.Whole or FieldKind.Number =>
            Map(("type", spec.Kind == FieldKind.Whole ? "integer" : "number"), ("minimum", spec.Least),
                ("maximum", spec.Most)),
        FieldKind.Length => spec.IsPositive
            ? Ref("extent") : AnyOf(Map(("type", "number"), ("minimum", spec.Least)), Ref("lengthWithUnit")),
        FieldKind.Text => Map(("type", new object[] { "string", "number" }), ("maxLength", SceneValues.MaxText)),
        FieldKind.Choice => Map(("enum", spec.Choices.Select(object (choice) => choice.Name).ToArray())),
        FieldKind.Color => Ref("color"),
        FieldKind.Vector => Ref("vector"),
        FieldKind.Size3 or FieldKind.Size2 =>
            AnyOf(Ref("extent"), List(Ref("extent"), spec.Kind == FieldKind.Size3 ? 3 : 2)),
        FieldKind.Factors when Map(("type", "number"), ("exclusiveMinimum", 0)) is var factor =>
            AnyOf(factor, List(factor, 3)),
        FieldKind.Place => List(Ref("share"), 2),
        FieldKind.Rotation => Ref("rotation"),
        FieldKind.Pose => Closed(Map(("rotation", Ref("rotation")), ("translation", Ref("vector")))),
        FieldKind.Keys => Map(("type", "array"), ("minItems", 1),
            ("items", List(new object[] { Map(("type", "number")), Value(spec.Item!) }, 2))),
        FieldKind.Material => Ref("material"),
        _ => Map(("type", "string")),
    };

    private static JsonMap Map(params (string Name, object Value)[] members) =>
        new(members.Where(member => member.Value is not object[] { Length: 0 })
            .Select(member => KeyValuePair.Create(member.Name, member.Value)));

    private static JsonMap Closed(JsonMap properties, params object[] required) =>
        Map(("type", "object"), ("required", required), ("additionalProperties", false), ("properties", properties));

    private static JsonMap Ref(string name) => Map(("$ref", $"#/definitions/{name}"));

    private static JsonMap AnyOf(params object[] choices) => Map(("anyOf", choices));

    private static JsonMap Names(ElementType[] types) =>
        Map(("enum", types.Select(object (type) => type.Name).ToArray()));

    private static JsonMap List(object items, int count) =>
        Map(("type", "array"), ("items", items), ("minItems", count), ("maxItems", count));
}
