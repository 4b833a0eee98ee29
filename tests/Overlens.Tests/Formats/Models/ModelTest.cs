using System.Numerics;
using System.Text;
using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Models;
using Overlens.Scenes;

namespace Overlens.Tests.Formats.Models;

/// <summary>A folder to write models into, and ways to measure them.</summary>
public abstract class ModelTest : IDisposable
{
    private protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static ModelPart[] Parts(ModelData model) => model.CreatePlayer().Pose(-1, 0).ToArray();

    private protected static ModelPart Part(ModelData model) => Assert.Single(Parts(model));

    /// <summary>Each triangle's normal, as long as its area.</summary>
    private protected static Vector3[] Areas(Mesh mesh) =>
    [
        .. mesh.Indices.Chunk(3).Select(t =>
            Vector3.Cross(
                mesh.Positions[t[1]] - mesh.Positions[t[0]], mesh.Positions[t[2]] - mesh.Positions[t[0]]) / 2),
    ];

    private protected static void AssertNear(Vector3 expected, Vector3 actual, float within = 1e-4f) =>
        Assert.True(Vector3.Distance(expected, actual) <= within, $"{actual} is not {expected}");

    private protected ModelData Load(string text, string name = "model.txt") =>
        Load(Encoding.UTF8.GetBytes(text), name);

    private protected ModelData Load(byte[] bytes, string name = "model.txt") =>
        ModelFile.Load(Folder.Write(name, bytes), ImageFile.Decode);

    private protected void AssertRefused(string text, params string[] parts) =>
        Samples.AssertRefused(() => Load(text), ["model.txt", .. parts]);

    private protected string WritePicture(string name)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Folder[name])!);
        using var picture = new Frame(4, 2, PixelFormat.Rgb24);
        ImageFile.Save(picture, Folder[name]);
        return Path.GetFullPath(Folder[name]);
    }
}
