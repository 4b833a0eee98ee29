using System.CommandLine;
using Overlens.Displays;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Lenses;
using Overlens.Media;
using Overlens.Media.Files;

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

    private static void WriteMeshes(BourkeMesh[] meshes, string[] projectors, string output, string[] inputs)
    {
        if (meshes.All(mesh => mesh.IsEmpty))
            throw new InputException(
                "No projector would show any of the picture. Check --eye, --projection and --pitch.");
        string[] names = meshes.Length == 1
            ? [output]
            : [.. projectors.Select(name => $"{Path.ChangeExtension(output, null)}-{name}{Path.GetExtension(output)}")];
        List<PendingFile> files = [];
        try
        {
            foreach ((BourkeMesh mesh, string projector, string name) in meshes.Zip(projectors, names))
            {
                files.Add(new(name, inputs));
                files[^1].Write(mesh.Format());
                if (mesh.IsEmpty)
                    Terminal.Warn($"Projector {projector} shows none of the picture.");
                if (mesh.CrossesSeam)
                    Terminal.Warn(
                        $"Projector {projector} lights the line where the panorama's ends meet, which a mesh leaves "
                        + "black. Move it with --yaw, or use a dome master.");
            }

            Interruption.Token.ThrowIfCancellationRequested();
            files.ForEach(file => file.Commit());
        }
        finally
        {
            files.ForEach(file => file.Dispose());
        }

        Terminal.Say($"Wrote {string.Join(", ", names)}.");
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
        (Vec3 eye, double gamma) =
            (call.GetValue(ContentOptions.Eye) ?? default, call.GetValue(_gamma) ?? new BlendOptions().Gamma);
        (Lens input, Mat3 axes) = InputPicture(call);
        Displays.Display display = DisplayFolder.Load(folder);
        string[] inputs = DisplayFolder.Files(display, folder);
        if (bourke)
        {
            if (call.GetValue(ContentOptions.Eye) is null)
                Terminal.Warn("No --eye was given, so the picture looks right from where the left camera stood.");
            BourkeMesh[] meshes = [.. display.Projectors.Select(projector =>
                new BourkeMesh(projector, input, new(axes, -(axes * eye)), gamma))];
            WriteMeshes(meshes, [.. display.Projectors.Select(projector => projector.Name)], output, inputs);
            return;
        }

        using var file = new PendingFile(output, inputs);
        using (Stream stream = file.OpenWrite())
            MpcdiFile.Write(stream, display, eye, gamma);
        Interruption.Token.ThrowIfCancellationRequested();
        file.Commit();
        Terminal.Say($"Wrote {output}, with {Terminal.Count(display.Projectors.Count, "projector")}.");
    }

    /// <summary>The player's picture as a lens, and what turns the world's directions into its own.</summary>
    private (Lens Lens, Mat3 Axes) InputPicture(ParseResult call)
    {
        string kind = call.GetValue(_projection) ?? "dome";
        (int width, int height) = call.GetValue(_size) ?? (kind == "flat" ? (1920, 1080) : (4096, 4096));
        Mat3 turn = DisplayContent.Turn(call.GetValue(_yaw) ?? 0, call.GetValue(_pitch) ?? 0);
        double focal = Math.Min(width, height) / double.DegreesToRadians(call.GetValue(_field) ?? 180);
        return (kind, call.GetValue(_field)) switch
        {
            ("panorama", null) => (new PanoramaLens(width, height), turn),
            ("panorama", _) => throw new InputException("A panorama shows all directions. Leave out --fov."),
            ("flat", >= 180) =>
                throw new InputException("A flat picture shows less than 180°. Lower --fov, or use --projection dome."),
            ("flat", var degrees) => (PinholeLens.FromFieldOfView(width, height, degrees ?? 90), turn),

            // A dome master looks at the zenith, with the front at its bottom.
            _ => (new FisheyeLens(new(width, height, focal, focal, (width - 1) / 2.0, (height - 1) / 2.0)),
                Mat3.Rotation(new(-Math.PI / 2, 0, 0)) * turn),
        };
    }
}
