using Overlens.Formats;
using Overlens.Imaging;
using Overlens.Media;
using Overlens.Scenes;

namespace Overlens.Sites;

/// <summary>A static site that shows a scene through a phone's camera, with nothing to install.</summary>
/// <param name="scene">What to show. It must be one that <see cref="SceneFile.Save"/> can write.</param>
public sealed class Site(Scene scene)
{
    /// <summary>The file with the calibration of the phone's camera, if there is one.</summary>
    public string? Camera { get; init; }

    /// <summary>The name or the file of the style that the page starts in; null for none.</summary>
    public string? Style { get; init; }

    /// <summary>
    /// Writes the site, whole or not at all, for any web host that has HTTPS. In a folder that exists it replaces only
    /// an earlier site.
    /// </summary>
    /// <returns>What the user should hear about it.</returns>
    /// <exception cref="InputException">A file can't be used, or the folder has files of the site's names.</exception>
    public IReadOnlyList<string> Save(string folder)
    {
        string[] style = StyleFiles();
        var content = new SiteContent(scene, Camera, style);
        DirectoryInfo staged = Directory.CreateTempSubdirectory("overlens-site-");
        try
        {
            SiteFolder.Stage(content, staged.FullName);
            SiteFolder.Publish(
                staged.FullName, folder, [.. scene.Files.Concat(style).Append(Camera).OfType<string>()]);
        }
        finally
        {
            staged.Delete(recursive: true);
        }

        return content.Warnings;
    }

    /// <summary>The style's name or file, then the files that it names.</summary>
    private string[] StyleFiles()
    {
        if (Style is null)
            return [];
        List<string> files = [Style];
        using Frame? paper = StyleFile.Load(Style, path =>
        {
            files.Add(path);
            return ImageFile.Load(path);
        }).Paper;
        return [.. files];
    }
}
