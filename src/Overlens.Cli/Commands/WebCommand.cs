using System.CommandLine;
using Overlens.Cli.Web;
using Overlens.Scenes;

namespace Overlens.Cli.Commands;

internal sealed class WebCommand : Command
{
    private readonly Option<string> _output = Common.Output("FOLDER", "Where to write the site.", required: false);

    public WebCommand()
        : base("web", Common.Describe(
            "Write a static site that shows the scene through a phone's camera, with nothing to install.",
            "web --scene scene.json -o site"))
    {
        this.AddOptions([_output, .. SceneOptions.All, StyleOptions.Name, Common.Camera, .. ServeOptions.All]);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        (string? folder, bool serve) = (call.GetValue(_output), ServeOptions.Wanted(call));
        if (folder is null && !serve)
            throw new InputException("Say where the site goes: -o FOLDER to write it, or --serve to look at it.");

        Scene scene = call.LoadScene();
        List<string> styleFiles = [];
        call.LoadStyle(styleFiles);
        var content = new SiteContent(scene, call.GetValue(Common.Camera), styleFiles);

        // The server gets a folder of its own, so that nothing else that lies in the user's is served.
        DirectoryInfo staged = Directory.CreateTempSubdirectory("overlens-site-");
        try
        {
            SiteFolder.Stage(content, staged.FullName);
            if (folder is not null)
            {
                SiteFolder.Publish(staged.FullName, folder, [.. call.InputFiles(scene), .. styleFiles]);
                Terminal.Say($"Wrote {folder}. Put the folder on any web host that has HTTPS.");
            }

            if (serve)
                ServeOptions.Serve(call, staged.FullName);
        }
        finally
        {
            staged.Delete(recursive: true);
        }
    }
}
