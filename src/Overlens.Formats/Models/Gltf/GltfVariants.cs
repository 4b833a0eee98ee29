using System.Text.Json.Nodes;

namespace Overlens.Formats.Models;

/// <summary>
/// Reads KHR_materials_variants. A primitive is repeated for each material that it may have, since its texture
/// coordinates are made for that.
/// </summary>
internal sealed class GltfVariants
{
    public const string Name = "KHR_materials_variants";

    /// <summary>They are bits of a word, after that of the file's own materials.</summary>
    private const int Most = 63;

    private readonly Dictionary<(int Mesh, int Primitive), ulong> _hiddenIn = [];

    public GltfVariants(JsonObject json, ModelLoad load)
    {
        JsonObject[] all =
            json["extensions"]?[Name] is JsonObject list ? [.. GltfDocument.Items(list, "variants")] : [];
        load.Rig.Variants.AddRange(all.Take(Most).Select((variant, index) => (string?)variant["name"] ?? $"{index}"));
        if (all.Length > Most)
            load.Warn($"all material variants after the first {Most} are left out.");
        foreach ((int number, JsonObject mesh) in GltfDocument.Items(json, "meshes").Index())
        {
            foreach ((int index, JsonObject primitive) in GltfDocument.Items(mesh, "primitives").ToArray().Index())
            {
                if (primitive["extensions"]?[Name] is not JsonObject own)
                    continue;
                primitive["extensions"]!.AsObject().Remove(Name);
                foreach (JsonObject mapping in GltfDocument.Items(own, "mappings"))
                {
                    ulong taken = _hiddenIn.GetValueOrDefault((number, index));
                    ulong shown = ~taken & mapping["variants"]!.AsArray().Select(variant => (int)variant!)
                        .Where(variant => variant is >= 0 and < Most)
                            .Aggregate(0UL, (bits, variant) => bits | 2UL << variant);
                    if (shown == 0 || (int?)mapping["material"] == (int?)primitive["material"])
                        continue;
                    (JsonArray primitives, JsonNode copy) = (mesh["primitives"]!.AsArray(), primitive.DeepClone());
                    copy["material"] = (int)mapping["material"]!;
                    (_hiddenIn[(number, index)], _hiddenIn[(number, primitives.Count)]) = (taken | shown, ~shown);
                    primitives.Add(copy);
                }
            }
        }
    }

    /// <inheritdoc cref="Overlens.Models.RigPart.HiddenIn"/>
    public ulong HiddenIn(int mesh, int primitive) => _hiddenIn.GetValueOrDefault((mesh, primitive));
}
