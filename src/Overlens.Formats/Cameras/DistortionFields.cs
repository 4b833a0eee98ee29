namespace Overlens.Formats;

/// <summary>Finds a camera file's distortion coefficients, and which model they are for.</summary>
internal static class DistortionFields
{
    /// <summary>No lens has tangential terms, the third and fourth of Brown's, as large as this.</summary>
    private const double MostTangential = 0.2;

    /// <summary>Beyond any lens's first coefficient, and below a focal length or a size in pixels.</summary>
    private const double MostFirst = 100;

    private static readonly string[] CoefficientNames =
    [
        "distortion_coefficients", "distortion_coeffs", "dist_coeffs", "dist_coeff", "dist_coefs", "dist_coef",
        "distortion_matrix", "distortion", "dist", "D", "D1", "dist_coeffs_1", "dist_1", "dist_matrix",
    ];

    // The rest are in the form that DataNode.Fold gives.
    private static readonly string[] LackingModels =
    [
        "omni", "omnidir", "omnidirectional", "mei", "ucm", "eucm", "ds", "doublesphere", "fov", "scaramuzza", "ocam",
        "thinprismfisheye", "fisheye624", "division", "ftheta", "equirectangular",
    ];

    /// <summary>Parts of the names of fields that may give the model.</summary>
    private static readonly string[] ModelWords = ["model", "type", "lens", "projection"];

    /// <summary>Parts of the names of lists that may be as long and as small as distortion, and are not.</summary>
    private static readonly string[] OtherLists =
        ["err", "rms", "rot", "quat", "orient", "pose", "trans", "extrinsic", "rvec", "tvec", "colo", "roi"];

    /// <summary>Those of the only or the first camera, with a warning if their model is a guess.</summary>
    public static Distortion Read(DataNode root, List<string> warnings)
    {
        if (root.Find("xi") is { } mirror)
            throw mirror.Error("the omnidirectional (Mei) model isn't supported. Calibrate the lens as a fisheye.");
        bool? fisheye = IsFisheye(root);
        DataNode? field = root.Find(CoefficientNames);

        // Taking the lens for a pinhole would put everything in slightly the wrong place, with no warning.
        if (field is null && Stray(root, depth: 1) is { } hint)
        {
            throw root.File.Error($"has {TextFile.Quote(hint.Key!)} but no distortion_coefficients. "
                + "Add them under that name as one list, or [] for a lens without distortion.");
        }

        var distortion = Distortion.Read(fisheye == true, field);
        if (fisheye is null && distortion.Coefficients is { Length: 4 } and not [0, 0, 0, 0])
        {
            warnings.Add(root.File.Sentence("has four distortion coefficients and names no model, so they are taken as "
                + "k1, k2, p1, p2. Add fisheye_model: 1 if cv::fisheye gave them, and otherwise fisheye_model: 0."));
        }

        return distortion;
    }

    /// <summary>Those of a rig's second camera, which must be there if the first has any.</summary>
    public static Distortion Second(DataNode root, Distortion first) => Distortion.Read(
        root.Find("distortion_model_2") is { } model ? NamesFisheye(model) : first.IsFisheye,
        root.Find("D2", "dist_coeffs_2", "dist_2") ?? (first.Coefficients.Length > 0 ? root.Require("D2") : null));

    /// <summary>A field that may be the distortion by its name or its numbers, here or in a map within.</summary>
    private static DataNode? Stray(DataNode map, int depth) => map.Fields()
        .Select(field => SuggestsDistortion(field) ? field
            : depth > 0 && field.Kind == DataKind.Map && !IsOtherList(field) ? Stray(field, depth - 1)
            : null)
        .FirstOrDefault(field => field is not null);

    private static bool IsOtherList(DataNode field) =>
        DataNode.Fold(field.Key!) is var name && (name is "q" or "r" or "t" || HasAny(name, OtherLists));

    private static bool SuggestsDistortion(DataNode field) => DataNode.Fold(field.Key!) is var name
        && (name is "k2" or "kc" || (name == "k1" && field.Kind == DataKind.Scalar)
            || HasAny(name, "disto", "coef", "radial", "tangential")
            || (!IsOtherList(field) && LooksLikeDistortion(OpenCvMatrix.TryRead(field))));

    /// <summary>Whole numbers are sizes or zeros, and four of unit length are a quaternion.</summary>
    private static bool LooksLikeDistortion(double[]? values) =>
        values is { Length: 4 or 5 or 8 or 12 or 14 } && !values.All(double.IsInteger)
        && Math.Abs(values[0]) < MostFirst
        && (values.Length == 4
            ? Math.Abs(values.Sum(value => value * value) - 1) > 0.01
            : Math.Max(Math.Abs(values[2]), Math.Abs(values[3])) < MostTangential);

    private static bool HasAny(string name, params string[] parts) =>
        parts.Any(part => name.Contains(part, StringComparison.Ordinal));

    /// <summary>Null if the file doesn't say.</summary>
    private static bool? IsFisheye(DataNode root)
    {
        DataNode? flag = root.Find("fisheye_model", "fisheye", "is_fisheye", "use_fisheye");
        if (root.Find("distortion_model") is { } model && DataNode.Fold(model.Text()).Length > 0)
        {
            bool fisheye = NamesFisheye(model);
            return flag is null || flag.Boolean() == fisheye
                ? fisheye
                : throw flag.Error($"this contradicts {model.Key}. Remove the one that is wrong.");
        }

        if (flag is not null)
            return flag.Boolean();

        // These may also hold the camera's make, so an unknown name is no error.
        DataNode[] labels =
            [.. root.Fields().Where(field => field.IsText && HasAny(DataNode.Fold(field.Key!), ModelWords))];
        return labels.FirstOrDefault(label => LackingModels.Contains(DataNode.Fold(label.Text()))) is { } lacking
            ? throw Distortion.Lacking(lacking, lacking.Text())
            : labels.Max(label => Distortion.NamesFisheye(label.Text()));
    }

    private static bool NamesFisheye(DataNode model) =>
        Distortion.NamesFisheye(model.Text()) ?? throw model.Expected("plumb_bob, rational_polynomial or equidistant");
}
