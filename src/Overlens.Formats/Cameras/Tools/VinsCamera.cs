using static Overlens.Formats.CameraNumbers;

namespace Overlens.Formats;

/// <summary>The files of CamOdoCal's camera models, which VINS-Mono and VINS-Fusion use.</summary>
internal static class VinsCamera
{
    public static CameraNumbers? Read(DataNode root)
    {
        if (root.Find("projection_parameters", "poly_parameters") is not { } projection)
        {
            return root.Find("cam0_calib") is { } other
                ? throw other.Error($"the lens is in another file. Give {TextFile.Quote(other.Text())} instead.")
                : null;
        }

        DataNode model = root.Require("model_type");
        (int, int) size = Size(root, "image_width", "image_height");
        return DataNode.Fold(model.Text()) switch
        {
            "pinhole" => Pinhole("k1", "k2", "p1", "p2"),
            "pinholefull" => Pinhole("k1", "k2", "p1", "p2", "k3", "k4", "k5", "k6"),

            // Its k1 is the factor of θ itself, which is 1.
            "kannalabrandt" => new(
                Matrix(projection, size, "mu", "mv", "u0", "v0"),
                Distortion.Named(true, projection, "k2", "k3", "k4", "k5")),
            _ => throw Distortion.Lacking(model, model.Text()),
        };

        CameraNumbers Pinhole(params string[] terms) => new(
            Matrix(projection, size, "fx", "fy", "cx", "cy"),
            Distortion.Named(false, root.Require("distortion_parameters"), terms));
    }
}
