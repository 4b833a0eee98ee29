using System.Numerics;
using Overlens.Formats.Models;
using Overlens.Imaging;
using Overlens.Models;

namespace Overlens.Formats;

/// <summary>Reads 3D models: glTF, GLB, OBJ, STL, PLY, VRML97 and ARToolKit's placement files.</summary>
public static class ModelFile
{
    /// <summary>A quarter turn about x, without rounding: up goes from y to z, and the front from z to -y.</summary>
    private static readonly Matrix4x4 ZUpFromYUp = new(1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1);

    /// <summary>Reads a model, whose kind is told by its content, and the files that it names.</summary>
    /// <param name="path">The model's file.</param>
    /// <param name="decodeImage">
    /// Turns a picture's bytes, and a name for messages, into a frame that is disposed after use, or throws
    /// <see cref="InputException"/>. <c>ImageFile.Decode</c> does. With null, textures are left out with a warning.
    /// </param>
    /// <exception cref="InputException">The file is missing, damaged, past a limit or no such model.</exception>
    public static ModelData Load(string path, Func<ReadOnlyMemory<byte>, string, Frame>? decodeImage) =>
        Load(path, decodeImage, upright: true);

    /// <summary>The same; unless <paramref name="upright"/>, it keeps the file's own axes.</summary>
    internal static ModelData Load(string path, Func<ReadOnlyMemory<byte>, string, Frame>? decodeImage, bool upright)
    {
        try
        {
            return Read(path, new(path, decodeImage), upright);
        }
        catch (OutOfMemoryException e)
        {
            throw new TextFile(path, ModelLoad.Kind).OutOfMemory(e);
        }
    }

    private static RiggedModel Read(string path, ModelLoad load, bool upright)
    {
        ModelSource source = load.Open(path);
        Placement? placement = source.Kind == ModelKind.Placement ? Placement.Read(source, load) : null;
        source = placement?.Model ?? source;
        bool turned = upright && placement is null && source.Kind is not (ModelKind.Stl or ModelKind.BinaryStl);
        load.AddNode(new(-1, placement?.MarkerFromModel ?? (turned ? ZUpFromYUp : Matrix4x4.Identity)));
        ReaderOf(source)(source, load);
        if (load.Rig.Parts.Count == 0)
            throw source.NoFaces();

        var model = new RiggedModel(load.Rig)
        {
            Warnings = load.Warnings,
            Files = [.. load.Files],
            IsPlaced = placement is not null,
            IsTurned = turned,
        };
        if (!ModelLimits.IsInRange(model.Low.AsVector4()) || !ModelLimits.IsInRange(model.High.AsVector4()))
            throw source.Damaged("its transforms give coordinates that are out of range");
        return model.Low != model.High ? model : throw source.Damaged("it is scaled to nothing");
    }

    private static Action<ModelSource, ModelLoad> ReaderOf(ModelSource source) => source.Kind switch
    {
        ModelKind.Gltf or ModelKind.Glb => GltfReader.Read,
        ModelKind.Obj => ObjReader.Read,
        ModelKind.Stl or ModelKind.BinaryStl => StlReader.Read,
        ModelKind.Ply => PlyReader.Read,
        ModelKind.Vrml => VrmlReader.Read,
        _ => throw source.File.Error("is not a glTF, GLB, OBJ, STL, PLY or VRML97 model. Export it as GLB."),
    };
}
