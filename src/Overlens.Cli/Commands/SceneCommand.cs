using System.CommandLine;
using Overlens.Formats;
using Overlens.Media;
using Overlens.Scenes;

namespace Overlens.Cli.Commands;

internal sealed class SceneCommand : Command
{
    private const string WriteExample =
        "scene write --markers DICT_6X6_250 --model fox.glb --set model.fit=5cm -o scene.json";

    private readonly Option<string> _output =
        Common.Output("FILE", "Where to write it; standard output by default.", required: false);

    public SceneCommand()
        : base("scene", Common.Describe("Write scene files and their schema.", WriteExample))
    {
        var write = new Command(
            "write", Common.Describe("Save the scene that augment would draw with these options.", WriteExample));
        write.AddOptions(SceneOptions.All.Append(_output));
        write.SetAction(call =>
        {
            Scene scene = call.LoadScene();
            Deliver(call, SceneFile.Format(scene, call.GetValue(_output) ?? "-"), [.. scene.Files]);
        });

        var schema = new Command("schema", Common.Describe(
            "Write the JSON Schema of scene files, for an editor to complete and check them.",
            "scene schema -o scene.schema.json"));
        schema.Options.Add(_output);
        schema.SetAction(call => Deliver(call, SceneFile.Schema(), []));
        Subcommands.Add(write);
        Subcommands.Add(schema);
    }

    private void Deliver(ParseResult call, string text, string[] inputs)
    {
        if (call.GetValue(_output) is not ({ } path and not "-"))
        {
            Console.Out.Write(text);
            return;
        }

        using var file = new PendingFile(path, inputs);
        file.Write(text);
        file.Commit();
    }
}
