using System.Runtime.InteropServices.JavaScript;
using Overlens.Formats;
using Overlens.Scenes;

namespace Overlens.Web;

/// <summary>
/// What worker.js calls. The site's files are copied into the runtime's memory, and read as on a disk.
/// </summary>
internal static partial class Exports
{
    private static Viewer? _viewer;

    private static Viewer Viewer => _viewer ?? throw new InvalidOperationException("No scene is open.");

    /// <summary>The runtime wants an entry point, though the worker calls only the exports.</summary>
    public static void Main()
    {
    }

    [JSExport]
    public static void AddFile(string path, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.WriteAllBytes(path, bytes);
    }

    /// <summary>Loads the scene, and returns its warnings.</summary>
    [JSExport]
    public static string[] Open(string sceneFile, string? cameraFile, string? styleFile)
    {
        Scene scene = SceneFile.Load(sceneFile, new BrowserMedia());
        _viewer?.Dispose();
        _viewer = new(scene, cameraFile is null ? null : CameraFile.Load(cameraFile));
        SetStyle(styleFile);
        return [.. scene.Warnings];
    }

    [JSExport]
    public static void SetStyle(string? nameOrPath) => Viewer.Style = nameOrPath is null
        ? null
        : StyleFile.Load(nameOrPath, path => new BrowserMedia().Decode(File.ReadAllBytes(path), path));

    /// <summary>
    /// The RGBA pixels of the next frame, to be filled before <see cref="Process"/> and read after it.
    /// </summary>
    [JSExport]
    [return: JSMarshalAs<JSType.MemoryView>]
    public static Span<byte> Pixels(int width, int height, bool calibrated) => Viewer.Pixels(width, height, calibrated);

    [JSExport]
    public static string Process(double seconds, double turn) => Viewer.Process(seconds, turn);

    [JSExport]
    public static void Tap(double across, double down) => Viewer.Tap(across, down);

    [JSExport]
    public static bool IsCalibrated() => Viewer.IsCalibrated;
}
