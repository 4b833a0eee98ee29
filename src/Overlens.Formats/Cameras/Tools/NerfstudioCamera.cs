using static Overlens.Formats.CameraNumbers;

namespace Overlens.Formats;

/// <summary>
/// The transforms.json of nerfstudio and Instant NGP. A number that is not at the top is each frame's own.
/// </summary>
internal static class NerfstudioCamera
{
    /// <summary>In the order of distortion_params.</summary>
    private static readonly string[] Terms = ["k1", "k2", "k3", "k4", "p1", "p2"];

    public static CameraNumbers? Read(DataNode root)
    {
        DataNode[] frames = root.Find("frames") is { Kind: DataKind.List } list
            ? [.. list.Items().Where(frame => frame.Kind == DataKind.Map)]
            : [];
        DataNode Owner(params string[] names) => root.Find(names) is null && frames is [var first, ..] ? first : root;
        if (Owner("fl_x").Find("fl_x") is not { } focal)
            return null;

        double Number(string name) => Owner(name).Require(name).Number();
        var camera = new CameraNumbers(
            Matrix(focal, Size(Owner("w"), "w", "h"), focal.Number(), Number("fl_y"), Number("cx"), Number("cy")),
            ReadDistortion(Owner([.. Terms, "distortion_params"]), IsFisheye(Owner("camera_model", "is_fisheye"))));
        bool differ = Owner("fl_x") != root && frames.Any(frame => frame.Find("fl_x")?.Number() != focal.Number());
        return camera.FromHalfPixels().FirstOfSeveral(differ, root.File);
    }

    private static bool IsFisheye(DataNode owner) => owner.Find("camera_model") is not { } model
        ? owner.Find("is_fisheye")?.Boolean() == true
        : DataNode.Fold(model.Text()) switch
        {
            "opencv" or "pinhole" or "simplepinhole" or "radial" or "simpleradial" => false,
            "opencvfisheye" => true,
            _ => throw Distortion.Lacking(model, model.Text()),
        };

    private static Distortion ReadDistortion(DataNode owner, bool fisheye)
    {
        DataNode? list = owner.Find("distortion_params");
        double[] values = list is null
            ? Array.ConvertAll(Terms, name => owner.Find(name)?.Number() ?? 0)
            : OpenCvMatrix.Read(list);
        return (fisheye, values) switch
        {
            (_, { Length: not 6 }) => throw list!.Expected("[k1, k2, k3, k4, p1, p2]"),
            (true, [.. var radial, 0, 0]) => Distortion.Of(true, owner, radial),
            (false, [var k1, var k2, var k3, 0, var p1, var p2]) => Distortion.Of(false, owner, [k1, k2, p1, p2, k3]),

            // Its k4 is the factor of r⁸, and not the first of OpenCV's denominator.
            _ => throw Distortion.Lacking(owner, fisheye ? "OPENCV_FISHEYE with p1 or p2" : "OPENCV with k4"),
        };
    }
}
