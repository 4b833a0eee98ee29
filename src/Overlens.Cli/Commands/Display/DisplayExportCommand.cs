using System.CommandLine;
using Overlens.Displays;
using Overlens.Media;

namespace Overlens.Cli.Commands;

internal sealed class DisplayExportCommand : Command
{
    private readonly Argument<string> _folder =
        new("FOLDER") { Description = "The display, as 'display calibrate' wrote it." };

    private readonly Option<string> _format = new Option<string>("--format")
    {
        Required = true,
        Description =
            "mpcdi holds every pixel's point in space; bourke is a warp mesh for one eye and one kind of picture.",
    }.OneOf("mpcdi", "bourke");

    private readonly Option<string> _output =
        Common.Output("FILE", "The file to write. Several projectors' meshes get -NAME before the extension.");

    private readonly Option<string> _projection = new Option<string>("--projection")
    {
        Description = "For bourke: what the player is given. dome, the default, is a fulldome master.",
    }.OneOf("dome", "panorama", "flat");

    private readonly Option<(int Width, int Height)?> _size =
        OptionValues.Resolution(
            "For bourke: that picture's size, of which only the shape counts. "
            + "A square dome or a 16:9 flat picture by default.");

    private readonly Option<double?>
        _field = OptionValues.Number(
            "--fov", "DEGREES", 1, 360,
            "For bourke: the field of a dome master, 180 by default, or of a flat picture's longer side, 90."),
        _yaw = OptionValues.Number("--yaw", "DEGREES", -360, 360, "For bourke: turns the content to the right."),
        _pitch = OptionValues.Number("--pitch", "DEGREES", -180, 180, "For bourke: raises the content's front."),
        _gamma = OptionValues.Number(
            "--gamma", "POWER", 1, 4,
            "The projectors' gamma, which the blend weights are encoded with; 2.2 by default.");

    public DisplayExportCommand()
        : base("export", Common.Describe(
            "Write a display's warps and blends for other programs: MPCDI, or Paul Bourke's warp mesh.",
            "display export room --format mpcdi --eye 0,0,1 -o room.mpcdi"))
    {
        Arguments.Add(_folder);
        this.AddOptions(_format, _output, ContentOptions.Eye, _gamma, _projection, _field, _size, _yaw, _pitch);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        (string folder, string output) = (call.GetRequiredValue(_folder), call.GetRequiredValue(_output));
        bool bourke = call.GetValue(_format) == "bourke";
        if (output == "-" || Directory.Exists(output) || Path.EndsInDirectorySeparator(output))
            throw new InputException(
                $"Can't export to {output}. Give the name of a file, such as room.{(bourke ? "data" : "mpcdi")}.");
        if (!bourke && ((Option[])[_projection, _field, _size, _yaw, _pitch])
            .FirstOrDefault(option => call.GetResult(option) is not null) is { } unused)
            throw new InputException($"An MPCDI file serves any content. Leave out {unused.Name}.");
        PictureLayout layout = ReadLayout(call);
        Display display = DisplayFolder.Load(folder);
        var exporter = new DisplayExporter(display)
        {
            Eye = call.GetValue(ContentOptions.Eye) ?? default,
            Gamma = call.GetValue(_gamma) ?? new BlendOptions().Gamma,
        };
        if (!bourke)
        {
            exporter.SaveMpcdi(output, Interruption.Token);
            Terminal.Say($"Wrote {output}, with {Terminal.Count(display.Projectors.Count, "projector")}.");
            return;
        }

        if (call.GetValue(ContentOptions.Eye) is null)
            Terminal.Warn("No --eye was given, so the picture looks right from where the left camera stood.");
        IReadOnlyList<string> meshes =
            exporter.SaveBourke(output, layout, call.GetValue(_size), Terminal.Warn, Interruption.Token);
        Terminal.Say($"Wrote {string.Join(", ", meshes)}.");
    }

    /// <summary>What the player is given. Options that clash are refused before a file is read.</summary>
    private PictureLayout ReadLayout(ParseResult call) => (call.GetValue(_projection), call.GetValue(_field)) switch
    {
        ("panorama", not null) => throw new InputException("A panorama shows all directions. Leave out --fov."),
        ("flat", >= 180) =>
            throw new InputException("A flat picture shows less than 180°. Lower --fov, or use --projection dome."),
        var (kind, degrees) => new()
        {
            Projection = Enum.Parse<PictureProjection>(kind ?? "dome", ignoreCase: true),
            Degrees = degrees,
            Yaw = call.GetValue(_yaw) ?? 0,
            Pitch = call.GetValue(_pitch) ?? 0,
        },
    };
}
