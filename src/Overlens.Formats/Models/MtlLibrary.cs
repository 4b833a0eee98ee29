using System.Numerics;
using Overlens.Scenes;

namespace Overlens.Formats.Models;

/// <summary>
/// The materials in the MTL files of an OBJ. A material is read, with its textures, only if it is used.
/// </summary>
internal sealed class MtlLibrary(ModelSource model, ModelLoad load)
{
    private readonly Dictionary<string, (ModelSource File, int Offset)> _exact = [],
        _anyCase = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<(ModelSource File, int Offset), Look> _looks = [];
    private readonly HashSet<string> _seenNames = [], _seenPaths = [];
    private bool _isComplete = true;

    /// <summary>The roughness whose highlight is as wide as that of a Blinn-Phong exponent.</summary>
    public static float Roughness(float exponent) => float.Pow(2 / (Math.Max(exponent, 0) + 2), 0.25f);

    /// <summary>
    /// Takes one name with spaces, or several names. A renamed model often has a renamed MTL beside it.
    /// </summary>
    public void Add(string names)
    {
        if (!_seenNames.Add(names) || TryAdd(names) || Array.FindAll(names.Split(' '), TryAdd).Length > 0
            || TryAdd(Path.GetFileNameWithoutExtension(model.Path) + ".mtl"))
        {
            return;
        }

        _isComplete = false;
        load.Warn(
            $"the material file {TextFile.Quote(names)} is missing, so the model is grey. Put it beside the model.");
    }

    public Look LookOf(string name, bool hasVertexColors)
    {
        if (_exact.TryGetValue(name, out (ModelSource File, int Offset) place) || _anyCase.TryGetValue(name, out place))
        {
            try
            {
                return _looks.GetValueOrDefault(place) ?? (_looks[place] = Read(place.File, place.Offset));
            }
            catch (InputException e)
            {
                load.Warn($"the material {TextFile.Quote(name)} is left grey. {e.Message}");
            }
        }
        else if (name.Length > 0 && _seenPaths.Count > 0 && _isComplete)
        {
            load.Warn($"the material {TextFile.Quote(name)} is not in the material file, and is left grey.");
        }

        return new(hasVertexColors ? new() { Color = Vector4.One } : new(), FaceSet.FlipV);
    }

    /// <summary>One number is a grey.</summary>
    private static Vector3 Color(ref Words words)
    {
        float red = words.Number();
        return Vector3.Clamp(new(red, words.NumberOr(red), words.NumberOr(red)), default, Vector3.One);
    }

    /// <summary>A number from 0 to 1, past the option of "d -halo 0.5".</summary>
    private static float Share(ref Words words)
    {
        ReadOnlySpan<byte> word = words.Next();
        return Math.Clamp(words.Number(word.Is("-halo"u8) ? words.Next() : word), 0, 1);
    }

    /// <summary>An option's numbers, of which there may be up to three.</summary>
    private static Vector3 OptionValues(ref Words words, Vector3 values)
    {
        Words ahead = words;
        for (int i = 0; i < 3 && ahead.Next().TryNumber(out double value); i++)
        {
            values[i] = (float)value;
            words.Offset = ahead.Offset;
        }

        return values;
    }

    private bool TryAdd(string name)
    {
        load.Nodes.Spend(1);
        if (load.Finder.Find(model, name) is not { } path)
            return false;
        if (!_seenPaths.Add(path))
            return true;
        try
        {
            ModelSource file = load.Open(path, "material file");
            var words = new Words(file);
            for (ReadOnlySpan<byte> word; _exact.Count < ModelLimits.Nodes
                && !(word = words.NextOnAnyLine()).IsEmpty; words.SkipLine())
            {
                if (word.Is("newmtl"u8) && words.Rest() is var material)
                    _exact[material] = _anyCase[material] = (file, words.Offset);
            }
        }
        catch (InputException e)
        {
            _isComplete = false;
            load.Warn($"materials are left grey. {e.Message}");
        }

        return true;
    }

    private Look Read(ModelSource file, int offset)
    {
        var words = new Words(file) { Offset = offset };
        var surface = new Surface();
        Matrix3x2 placing = Matrix3x2.Identity;
        Vector3? diffuse = null;
        float? opacity = null, clearness = null, roughness = null;
        bool hasCutouts = false;
        for (ReadOnlySpan<byte> word; !(word = words.NextOnAnyLine()).IsEmpty && !word.Is("newmtl"u8); words.SkipLine())
        {
            switch (word.ToText().ToLowerInvariant())
            {
                case "kd": diffuse = Color(ref words); break;
                case "ke": surface.Emissive = Color(ref words); break;
                case "d": opacity = Share(ref words); break;
                case "tr": clearness = Share(ref words); break;
                case "ns": surface.Roughness = Roughness(words.Number()); break;
                case "pr": roughness = Share(ref words); break;
                case "pm": surface.Metallic = Share(ref words); break;
                case "map_kd": surface.ColorMap = Map(file, ref words, out placing); break;
                case "map_ke": surface.EmissiveMap = Map(file, ref words, out _); break;
                case "norm": surface.NormalMap = Map(file, ref words, out _); break;
                case "map_d": hasCutouts = true; break;
            }
        }

        // Maya writes black where a map gives the colour, and some programs write "Tr 1" for opaque.
        if (surface.ColorMap is not null && diffuse.GetValueOrDefault() == default)
            diffuse = Vector3.One;
        if (surface.EmissiveMap is not null && surface.Emissive == default)
            surface.Emissive = Vector3.One;
        surface.Color = new(diffuse ?? surface.Color.AsVector3(), opacity ?? (clearness < 1 ? 1 - clearness.Value : 1));
        surface.Roughness = roughness ?? surface.Roughness;
        surface.Alpha = surface.Color.W < 1 ? AlphaMode.Blend
            : hasCutouts && surface.ColorMap is { Texture.HasAlpha: true } ? AlphaMode.Mask : AlphaMode.Opaque;
        return new(surface, placing * FaceSet.FlipV);
    }

    private TextureMap? Map(ModelSource file, ref Words words, out Matrix3x2 placing)
    {
        (Vector3 scale, Vector3 shift, Wrap wrap) = (Vector3.One, Vector3.Zero, Wrap.Repeat);
        for (Words ahead = words; ahead.Next() is [(byte)'-', ..] option; words.Offset = ahead.Offset)
        {
            if (option.Is("-s"u8))
                scale = OptionValues(ref ahead, scale);
            else if (option.Is("-o"u8))
                shift = OptionValues(ref ahead, shift);
            else if (option.Is("-t"u8) || option.Is("-mm"u8))
                OptionValues(ref ahead, default);
            else if (option.Contains((byte)'.'))
                break;
            else if (ahead.Next().Is("on"u8) && option.Is("-clamp"u8))
                wrap = Wrap.Clamp;
        }

        placing = new(scale.X, 0, 0, scale.Y, shift.X, shift.Y);
        return words.Rest() is { Length: > 0 } name && load.Textures.Find(file, name) is { } texture
            ? new(texture, wrap, wrap)
            : null;
    }
}
