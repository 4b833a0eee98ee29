using static Overlens.Formats.CameraNumbers;

namespace Overlens.Formats;

/// <summary>ORB-SLAM's settings: Camera.fx and so on, or Camera1.fx in the newer files of ORB-SLAM3.</summary>
internal static class OrbSlamCamera
{
    public static CameraNumbers? Read(DataNode root)
    {
        if (root.Find("Camera1.fx", "Camera.fx")?.Key?[..^"fx".Length] is not { } own)
            return null;
        DataNode? type = root.Find("Camera.type");
        Distortion distortion = DataNode.Fold(type?.Text() ?? "PinHole") switch
        {
            "pinhole" => Distortion.Named(false, root, Names("k1", "k2", "p1", "p2", "k3")),
            "kannalabrandt8" => Distortion.Named(true, root, Names("k1", "k2", "k3", "k4")),
            "rectified" => Distortion.None,
            _ => throw Distortion.Lacking(type!, type!.Text()),
        };
        var camera = new CameraNumbers(
            Matrix(root, Size(root, "Camera.width", "Camera.height"), $"{own}fx", $"{own}fy", $"{own}cx", $"{own}cy"),
            distortion)
        {
            Warnings = root.Find("LEFT.K") is null ? [] :
            [
                root.File.Sentence("gives the lens of rectified pictures. For raw ones, put LEFT.K and LEFT.D into a "
                    + "file of their own, as K and D."),
            ],
        };
        return camera.FirstOfSeveral(root.Find("Camera2.fx") is not null, root.File);

        string[] Names(params string[] terms) => Array.ConvertAll(terms, term => own + term);
    }
}
