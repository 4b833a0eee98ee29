using Overlens.Geometry;
using Overlens.Imaging;

namespace Overlens.Scenes;

/// <summary>
/// Names the generic code that the compiler for browsers would not find; it is never run. Boxing a nullable struct that
/// it has not seen stops the runtime, so each such type of field needs a line here.
/// </summary>
internal static class CompiledTypes
{
    public static Field[] Fields(Element owner) =>
    [
        new Field<Vec2?>(owner, new("", default, null, "")),
        new Field<Color?>(owner, new("", default, null, "")),
        new Field<int?>(owner, new("", default, null, "")),
    ];

    public static object? Box(Vec2? value) => value;

    public static object? Box(Color? value) => value;

    public static Vec2? UnboxPlace(object? value) => (Vec2?)value;

    public static Color? UnboxColor(object? value) => (Color?)value;
}
