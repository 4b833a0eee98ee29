using Overlens.Lenses;
using static Overlens.Formats.CameraNumbers;

namespace Overlens.Formats;

/// <summary>The fields of librealsense's rs2_intrinsics, with the model as its number or in any spelling.</summary>
internal static class RealSenseCamera
{
    /// <summary>Pixels at the picture's corner: less is below what any calibration knows.</summary>
    private const double Harmless = 0.1;

    /// <summary>In the order of rs2_distortion, and in the form that <see cref="DataNode.Fold"/> gives.</summary>
    private static readonly string[] Models =
        ["none", "modifiedbrownconrady", "inversebrownconrady", "ftheta", "brownconrady", "kannalabrandt4"];

    public static CameraNumbers? Read(DataNode root)
    {
        if (root.Find("ppx") is null)
            return null;
        Intrinsics k = Matrix(root, Size(root, "width", "height"), "fx", "fy", "ppx", "ppy");
        DataNode model = root.Find("distortion_model") ?? root.Require("model");
        string name = Numeral.TryParse(model.Text(), out _)
            ? Models[model.Integer(0, Models.Length - 1)]
            : DataNode.Fold(model.Text()).Split("distortion")[^1].TrimStart('.');
        return new(k, name switch
        {
            "none" => Distortion.None,
            "brownconrady" or "kannalabrandt4" => Distortion.Read(name != "brownconrady", root.Require("coeffs")),
            "modifiedbrownconrady" or "inversebrownconrady"
                when Distortion.Read(false, root.Require("coeffs")) is var brown && Departure(k, brown) < Harmless =>
                brown,
            _ => throw Distortion.Lacking(model, Models.Contains(name) ? name : model.Text()),
        });
    }

    /// <summary>
    /// A bound in pixels on how far the SDK's two variants are from Brown's own model. They take the tangential terms
    /// of the point after its radial step, and so multiply them by the radial factor's square.
    /// </summary>
    private static double Departure(Intrinsics k, Distortion brown)
    {
        double[] c = [.. brown.Coefficients, 0, 0, 0, 0, 0];
        double r2 = Math.Pow(k.Cx / k.Fx, 2) + Math.Pow(k.Cy / k.Fy, 2);
        double factor = 1 + r2 * (c[0] + r2 * (c[1] + r2 * c[4]));
        return 2 * r2 * double.Hypot(c[2], c[3]) * Math.Abs(factor * factor - 1) * k.Fx;
    }
}
