using Overlens.Imaging;
using Overlens.Scenes;

namespace Overlens.Formats.Models;

/// <summary>Decodes each of a model's pictures once. One that can't be had is left out with a warning.</summary>
internal sealed class ModelTextures(ModelLoad load, Func<ReadOnlyMemory<byte>, string, Frame>? decode)
{
    private readonly Dictionary<string, Texture?> _byPath = [];
    private readonly TextureBudget _budget = new(ModelLimits.TexturePixels);

    /// <summary>The first of these files that exists.</summary>
    public Texture? Find(ModelSource from, params IReadOnlyList<string> references)
    {
        if (references.Select(reference => load.Finder.Find(from, reference))
            .FirstOrDefault(found => found is not null) is not { } path)
        {
            if (references.Count > 0)
                load.Warn($"the texture {Name(references[0])} is missing and is left out. Put it beside the model.");
            return null;
        }

        // It is the user's file even if it isn't decoded.
        load.Files.Add(Path.GetFullPath(path));
        if (!_byPath.TryGetValue(path, out Texture? texture))
            _byPath[path] = texture = Decode(Name(path), () => load.ReadBytes(path, new(path, "texture")));
        return texture;
    }

    public Texture? Decode(string name, Func<ReadOnlyMemory<byte>> read)
    {
        if (decode is null)
        {
            load.Warn("the textures are left out, because no picture decoder was given.");
            return null;
        }

        try
        {
            return _budget.Decode(read(), name, decode);
        }
        catch (InputException e)
        {
            load.Warn($"a texture is left out: {e.Message}");
            return null;
        }
    }

    private static string Name(string reference) =>
        TextFile.Quote(reference[(reference.LastIndexOfAny(['/', '\\']) + 1)..]);
}
