using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Overlens.Formats.Models;

/// <summary>
/// Sees to what a hand's edit leaves in a glTF, and SharpGLTF would pass over or refuse: names in other letter case,
/// integers with a point, and lists that a decimal comma has made too long.
/// </summary>
internal static partial class GltfSpelling
{
    /// <summary>The fields that are read, and the words that stand as their values.</summary>
    private const string Words = """
        asset scene scenes nodes children mesh meshes skin skins joints inverseBindMatrices name weights extensions
        extensionsRequired extensionsUsed matrix translation rotation scale primitives attributes indices material mode
        targets accessors bufferView bufferViews buffer buffers byteOffset byteLength byteStride componentType normalized
        count type sparse values uri images textures source sampler samplers wrapS wrapT index texCoord offset
        materials pbrMetallicRoughness baseColorFactor baseColorTexture metallicFactor roughnessFactor
        metallicRoughnessTexture normalTexture occlusionTexture emissiveTexture emissiveFactor emissiveStrength alphaMode
        alphaCutoff doubleSided diffuseFactor diffuseTexture specularFactor glossinessFactor specularGlossinessTexture
        transmissionFactor ior dispersion thicknessFactor attenuationColor attenuationDistance
        transmissionTexture sheenColorFactor sheenRoughnessFactor clearcoatFactor clearcoatRoughnessFactor
        specularColorFactor
        animations channels target node path input output interpolation
        SCALAR VEC2 VEC3 VEC4 MAT2 MAT3 MAT4 OPAQUE MASK BLEND LINEAR STEP CUBICSPLINE
        """;

    /// <summary>Its attributes are spelt as a node's fields are, but in capitals.</summary>
    private const string Instancing = "EXT_mesh_gpu_instancing";

    private static readonly HashSet<string> Known = new(
        [.. Words.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries), .. GltfDocument.Supported],
        StringComparer.OrdinalIgnoreCase);

    public static void Mend(JsonNode? node, ModelSource source)
    {
        if (node is JsonArray list)
        {
            for (int i = 0; i < list.Count; i++)
            {
                if (WholeWithPoint(list[i]) is { } whole)
                    list[i] = whole;
                Mend(list[i], source);
            }
        }

        if (node is not JsonObject fields)
            return;
        for (int i = 0; i < fields.Count; i++)
        {
            (string given, JsonNode? value) = fields.GetAt(i);
            string name = Attribute().IsMatch(given) ? given.ToUpperInvariant() : Spelt(given);
            if (name != given && !fields.ContainsKey(name))
            {
                fields.RemoveAt(i);
                fields.Insert(i, name, value);
            }

            // Nothing unknown is entered, such as extras, where these names may mean anything.
            if (value is JsonValue word && name is "type" or "path" or "alphaMode" or "interpolation"
                && word.TryGetValue(out string? text))
                fields[name] = Spelt(text);
            else if (WholeWithPoint(value) is { } whole)
                fields[name] = whole;
            else if (value is JsonArray { Count: var count } && count > LongestList(name))
                throw source.File.ErrorAt(
                    value.GetPath().TrimStart('$', '.'), $"{count} numbers are too many. {Numeral.SplitListAdvice}");
            else if (Known.Contains(name) && name != Instancing)
                Mend(value, source);
        }
    }

    /// <summary>
    /// The standard allows 3.0 for an integer, and scripts write it. Only a parsed number converts to any type.
    /// </summary>
    private static JsonNode? WholeWithPoint(JsonNode? node) =>
        node is JsonValue value && !value.TryGetValue(out int _) && value.TryGetValue(out double number)
            && number == (int)number
            ? JsonNode.Parse(((int)number).ToString(CultureInfo.InvariantCulture))
            : null;

    private static string Spelt(string word) => Known.TryGetValue(word, out string? spelt) ? spelt : word;

    private static int LongestList(string name) => name switch
    {
        "translation" or "scale" or "emissiveFactor" => 3,
        "rotation" or "baseColorFactor" => 4,
        "matrix" => 16,
        _ => int.MaxValue,
    };

    [GeneratedRegex("^(POSITION|NORMAL|(TEXCOORD|COLOR|JOINTS|WEIGHTS)_[0-9]+)$", RegexOptions.IgnoreCase
        | RegexOptions.CultureInvariant)]
    private static partial Regex Attribute();
}
