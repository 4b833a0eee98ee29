using Overlens.Lenses;

namespace Overlens.Formats;

/// <summary>Finds a camera file's distortion coefficients, and which model they are for.</summary>
internal sealed class DistortionFields
{
    private const int FisheyeCount = 4, UntiltedCount = 12;

    /// <summary>Rational fits reach some thousands. Numbers far beyond that are damage, and would overflow.</summary>
    private const double MaxCoefficient = 1e9;

    private static readonly string[] CoefficientNames =
    [
        "distortion_coefficients", "distortion_coeffs", "dist_coeffs", "dist_coeff", "dist_coefs", "dist_coef",
        "distortion_matrix", "distortion", "dist", "D", "D1", "dist_coeffs_1",
    ];

    // In the form that DataNode.Fold gives.
    private static readonly string[] FisheyeModels =
        ["equidistant", "equi", "fisheye", "opencvfisheye", "kannalabrandt", "kb4"];

    private static readonly string[] BrownModels =
        ["plumbbob", "rationalpolynomial", "rational", "brown", "brownconrady", "radtan", "opencv", "pinhole", "none"];

    private readonly bool _fisheye;
    private readonly double[] _coefficients = [];

    public DistortionFields(DataNode root)
    {
        if (root.Find("xi") is { } mirror)
            throw mirror.Error("the omnidirectional (Mei) model isn't supported. Calibrate the lens as a fisheye.");

        _fisheye = IsFisheye(root);
        if (root.Find(CoefficientNames) is { } field)
        {
            double[] values = Read(field);
            _coefficients = _fisheye ? ForFisheye(field, values) : ForBrown(field, values);
        }
        else if (root.Fields().FirstOrDefault(SuggestsDistortion) is { } hint)
        {
            // Taking the lens for a pinhole would put everything in slightly the wrong place, with no warning.
            throw root.File.Error($"has {TextFile.Quote(hint.Key!)} but no distortion_coefficients. "
                + "Add them under that name as one list, or [] for a lens without distortion.");
        }
    }

    private DistortionFields(bool fisheye, DataNode? field) => (_fisheye, _coefficients) =
        (fisheye, field is null ? [] : fisheye ? ForFisheye(field, Read(field)) : ForBrown(field, Read(field)));

    /// <summary>Those of a rig's second camera, which must be there if the first has any.</summary>
    public DistortionFields Second(DataNode root) => new(
        root.Find("distortion_model_2") is { } model ? NamesFisheye(model) : _fisheye,
        root.Find("D2", "dist_coeffs_2") ?? (_coefficients.Length > 0 ? root.Require("D2") : null));

    public Lens ToLens(Intrinsics intrinsics) => _fisheye ? new FisheyeLens(intrinsics, _coefficients)
        : _coefficients.All(value => value == 0) ? new PinholeLens(intrinsics)
        : new BrownLens(intrinsics, _coefficients);

    private static bool SuggestsDistortion(DataNode field) => DataNode.Fold(field.Key!) is var name
        && (name is "k2" or "kc" || name.Contains("disto", StringComparison.Ordinal)
            || name.Contains("coef", StringComparison.Ordinal));

    private static bool IsFisheye(DataNode root)
    {
        DataNode? flag = root.Find("fisheye_model", "fisheye", "is_fisheye", "use_fisheye");
        if (root.Find("distortion_model") is { } model && DataNode.Fold(model.Text()).Length > 0)
        {
            bool fisheye = NamesFisheye(model);
            return flag is null || flag.Boolean() == fisheye
                ? fisheye
                : throw flag.Error($"this contradicts {model.Key}. Remove the one that is wrong.");
        }

        // These may also hold the camera's make, so an unknown name is no error.
        return flag?.Boolean() ?? (root.Find("camera_model", "lens_model", "model_type", "model", "lens")
            is { Kind: DataKind.Scalar } other && FisheyeModels.Contains(DataNode.Fold(other.Text())));
    }

    private static bool NamesFisheye(DataNode model) => DataNode.Fold(model.Text()) is var name
        && (FisheyeModels.Contains(name) || BrownModels.Contains(name))
            ? FisheyeModels.Contains(name)
            : throw model.Expected("plumb_bob, rational_polynomial or equidistant");

    private static double[] Read(DataNode field)
    {
        double[] values = OpenCvMatrix.Read(field);
        if (values.Any(value => Math.Abs(value) > MaxCoefficient))
            throw field.Error("a number is too large to be a coefficient. Look for a lost decimal point.");

        // [-0,36, 0,16, 0,001, 0,001] would pass for the eight coefficients of a rational model.
        if (OpenCvMatrix.Entries(field).FirstOrDefault(IsWholeAndNotZero) is { } whole)
            throw field.Error(
                $"a whole number is unlikely here. {Numeral.SplitListAdvice} Otherwise write {whole.Text()}.0.");
        return values;

        static bool IsWholeAndNotZero(DataNode entry) =>
            entry.Number() != 0 && !entry.Text().AsSpan().ContainsAny(".eE");
    }

    /// <summary>Some ROS drivers pad the list with a fifth zero.</summary>
    private static double[] ForFisheye(DataNode field, double[] values) =>
        values.Skip(FisheyeCount).All(value => value == 0)
            ? [.. values.Take(FisheyeCount)]
            : throw field.Error($"a fisheye lens has 4 coefficients, not {values.Length}. Check the model's name.");

    private static double[] ForBrown(DataNode field, double[] values) => values switch
    {
        { Length: 0 or 4 or 5 or 8 or UntiltedCount } => values,
        [.., 0, 0] and { Length: UntiltedCount + 2 } => values[..UntiltedCount],
        { Length: UntiltedCount + 2 } => throw field.Error(
            "the tilted-sensor terms (tauX, tauY) aren't supported. Calibrate again without CALIB_TILTED_MODEL."),
        _ => throw field.Error($"expected 4, 5, 8, 12 or 14 coefficients, but found {values.Length}. "
            + (values.Length > 5 ? Numeral.SplitListAdvice : "Write k1, k2, p1, p2, with zeros for those not used.")),
    };
}
