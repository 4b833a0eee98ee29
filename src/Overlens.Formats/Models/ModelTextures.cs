using Overlens.Imaging;
using Overlens.Scenes;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Overlens.Formats.Models;

/// <summary>Decodes each of a model's pictures once. One that can't be had is left out with a warning.</summary>
internal sealed class ModelTextures(ModelLoad load, Func<ReadOnlyMemory<byte>, string, Frame>? decode)
{
    private readonly Dictionary<string, Texture?> _byPath = [];
    private long _pixelsLeft = ModelLimits.AllTexturePixels;

    /// <summary>The first of these files that exists.</summary>
    public Texture? Find(ModelSource from, params IReadOnlyList<string> references)
    {
        if (references.Select(reference => load.Finder.Find(from, reference)).FirstOrDefault(found => found is not null) is not { } path)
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
            ReadOnlyMemory<byte> bytes = read();
            CheckSize(name, StatedPixels(bytes.Span));
            using Frame picture = decode(bytes, name);
            CheckSize(name, (long)picture.Width * picture.Height);
            _pixelsLeft -= (long)picture.Width * picture.Height;
            return new(picture);
        }
        catch (InputException e)
        {
            load.Warn($"a texture is left out: {e.Message}");
            return null;
        }
    }

    private static string Name(string reference) => TextFile.Quote(reference[(reference.LastIndexOfAny(['/', '\\']) + 1)..]);

    /// <summary>What the header of a PNG or JPEG says, so that a huge one is never decoded; 0 for anything else.</summary>
    private static double StatedPixels(ReadOnlySpan<byte> file)
    {
        if (file is [0x89, (byte)'P', (byte)'N', (byte)'G', ..] && file.Length >= 24)
            return (double)ReadUInt32BigEndian(file[16..]) * ReadUInt32BigEndian(file[20..]);
        if (file is not [0xFF, 0xD8, ..])
            return 0;
        for (int at = 2; at + 9 <= file.Length && file[at] == 0xFF; at += file[at + 1] == 0xFF ? 1 : 2 + ReadUInt16BigEndian(file[(at + 2)..]))
        {
            // The segments that start a baseline, extended or progressive frame.
            if (file[at + 1] is >= 0xC0 and <= 0xC2)
                return (double)ReadUInt16BigEndian(file[(at + 5)..]) * ReadUInt16BigEndian(file[(at + 7)..]);
        }

        return 0;
    }

    private void CheckSize(string name, double pixels)
    {
        if (pixels > Math.Min(ModelLimits.TexturePixels, _pixelsLeft))
        {
            throw new InputException($"{name} is past the limit of {ModelLimits.TexturePixels >> 20} megapixels for one "
                + $"texture or {ModelLimits.AllTexturePixels >> 20} for all. Scale it down.");
        }
    }
}
