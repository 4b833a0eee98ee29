using Overlens.Markers;
using Overlens.Scenes;

namespace Overlens.Formats;

/// <summary>Marker families and boards as users name them: a built-in name, a grid, or a file.</summary>
public static class MarkerSpec
{
    /// <summary>
    /// The family of a built-in name in any letter case, an OpenCV dictionary file or an ARToolKit pattern; or the
    /// board of <c>grid:5x7:40mm:10mm:DICT_6X6_250</c>, <c>charuco:5x7:40mm:20mm:DICT_6X6_250</c>,
    /// <c>aprilgrid:6x6:88mm:0.3</c>, a board file or an ARToolKit multi-marker file. The last may be followed by its
    /// barcodes' type, as in <c>board.dat:AR_MATRIX_CODE_4x4</c>, and it or a family by the black border's share of the
    /// side, as in <c>tag36h11@0.2</c>. Loading the same again gives the same object.
    /// </summary>
    /// <param name="spec">The name or path. What a file holds is named after the file, without its folder.</param>
    /// <param name="relativeTo">The folder that a relative path starts in; the current one by default.</param>
    /// <exception cref="InputException">The name is unknown, or the file can't be used.</exception>
    public static Trackable Load(string spec, string? relativeTo = null) =>
        new MarkerLoader(null).Load(spec, relativeTo);

    /// <summary>The same, and also a picture to track, or a folder of them with ids in natural order.</summary>
    /// <param name="media">What decodes pictures: a <c>SceneMedia</c> from Overlens.Media.</param>
    /// <param name="spec">The name or path.</param>
    /// <param name="relativeTo">The folder that a relative path starts in; null for the current one.</param>
    /// <exception cref="InputException">The name is unknown, or the file can't be used.</exception>
    public static Trackable LoadWith(ISceneMedia media, string spec, string? relativeTo = null) =>
        new MarkerLoader(media).Load(spec, relativeTo);

    /// <summary>The path that a spec stands for, or null if it is meant as a name or a grid.</summary>
    internal static string? Locate(string spec, string? relativeTo) =>
        MarkerLoader.SpellsBoard(spec) ? null : SpecParts.Parse(spec, relativeTo).FilePath;

    /// <summary>The files that loading a spec reads, a board's patterns among them.</summary>
    public static IEnumerable<string> Files(string spec)
    {
        // A pipe can't be read a second time.
        if (Locate(spec, null) is { } path && !Directory.Exists(path) && RegularFile.Length(path) == 0)
            return [path];
        var loader = new MarkerLoader(null) { OnlyLists = true };
        loader.Load(spec, null);
        return loader.Files;
    }
}
