using Overlens.Displays;
using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using JsonMap = System.Collections.Generic.OrderedDictionary<string, object>;

namespace Overlens.Formats;

/// <summary>What display.json says of a <see cref="Projector"/>.</summary>
internal sealed record StoredProjector(string Name, Lens Lens, Pose ProjectorFromWorld, bool IsMirrored, bool HasLens);

/// <summary>display.json: the projectors' names, lenses and poses. A lens has the fields of a camera file.</summary>
internal static class DisplayFile
{
    /// <summary>Metres. Beyond it a float can't tell millimetres apart.</summary>
    private const double Farthest = 10_000;

    public static StoredProjector[] Load(string path)
    {
        var file = new TextFile(path, "display file");
        DataNode root = JsonSyntax.Parse(file, file.ReadAll(), withLines: true);
        FormatVersion.Check(root, FormatVersion.Display);
        root.Require("version");
        DataNode list = root.Require("projectors");
        if (list.Items().Count == 0)
            throw list.Error("there is no projector. Calibrate the display again.");
        string[] names = [.. list.Items().Select(item => item.Require("name").Text())];
        if (Display.FaultInNames(names) is { } fault)
            throw list.Error(fault);
        return [.. list.Items().Zip(names, (item, name) => new StoredProjector(
            name, ReadLens(item.Require("lens")), ReadPose(item.Require("projectorFromWorld")),
            item.Find("mirrored")?.Boolean() ?? false, item.Find("hasLens")?.Boolean() ?? true))];
    }

    public static string Format(Display display, string path) => JsonText.Of(new JsonMap
    {
        ["version"] = FormatVersion.Display,
        ["projectors"] = display.Projectors.Select(object (projector) => new JsonMap
        {
            ["name"] = projector.Name,
            ["mirrored"] = projector.IsMirrored,
            ["hasLens"] = projector.HasLens,
            ["lens"] = Describe(projector.Lens, path),
            ["projectorFromWorld"] = new JsonMap
            {
                ["rotation"] = Numbers(projector.ProjectorFromWorld.Rotation),
                ["translation"] = Numbers(projector.ProjectorFromWorld.Translation),
            },
        }).ToArray(),
    });

    private static Lens ReadLens(DataNode field)
    {
        // A camera file may leave these out, but here that would silently change the lens.
        foreach (string name in (string[])["image_width", "image_height"])
            field.Require(name).Integer(2, Frame.MaxSide);
        foreach (string name in (string[])["camera_matrix", "distortion_model", "distortion_coefficients"])
            field.Require(name);
        CameraNumbers fields = CameraFields.Read(field);
        return fields.ToLens(fields.Intrinsics);
    }

    private static Pose ReadPose(DataNode field) => new(
        ReadVector(field.Require("rotation"), Math.Tau, "a Rodrigues vector [x, y, z] in radians"),
        ReadVector(field.Require("translation"), Farthest, "[x, y, z] in metres"));

    private static Vec3 ReadVector(DataNode field, double longest, string wanted) =>
        OpenCvMatrix.Read(field) is [var x, var y, var z] && new Vec3(x, y, z).Length <= longest
            ? new(x, y, z)
            : throw field.Error($"this is not {wanted}. Look for a lost decimal point or a decimal comma.");

    private static JsonMap Describe(Lens lens, string path)
    {
        var stored = new StoredLens(lens, path);
        return new()
        {
            ["image_width"] = lens.Width,
            ["image_height"] = lens.Height,
            ["camera_matrix"] = stored.Matrix.Chunk(3).Select(object (row) => Numbers(row)).ToArray(),
            ["distortion_model"] = stored.Model,
            ["distortion_coefficients"] = Numbers(stored.Coefficients),
        };
    }

    private static object[] Numbers(Vec3 v) => [v.X, v.Y, v.Z];

    private static object[] Numbers(double[] values) => [.. values.Cast<object>()];
}
