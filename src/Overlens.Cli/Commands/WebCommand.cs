using System.CommandLine;
using Overlens.Cli.Web;
using Overlens.Sites;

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

        string? style = call.GetValue(StyleOptions.Name);
        var site = new Site(call.LoadScene())
        {
            Camera = call.GetValue(Common.Camera),
            Style = "none".Equals(style, StringComparison.OrdinalIgnoreCase) ? null : style,
        };
        if (folder is not null)
        {
            Terminal.WarnOfAll(site.Save(folder));
            Terminal.Say($"Wrote {folder}. Put the folder on any web host that has HTTPS.");
        }

        if (!serve)
            return;

        // The server gets a folder of its own, so that nothing else that lies in the user's is served.
        DirectoryInfo own = Directory.CreateTempSubdirectory("overlens-site-");
        try
        {
            IReadOnlyList<string> warnings = site.Save(own.FullName);
            Terminal.WarnOfAll(folder is null ? warnings : []);
            ServeOptions.Serve(call, own.FullName);
        }
        finally
        {
            own.Delete(recursive: true);
        }
    }
}
