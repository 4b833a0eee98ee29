using Overlens.Lenses;

namespace Overlens.Formats;

/// <summary>A file's distortion coefficients in OpenCV's order, checked against their model.</summary>
internal sealed record Distortion(bool IsFisheye, double[] Coefficients)
{
    private const int FisheyeCount = 4, UntiltedCount = 12;

    /// <summary>Rational fits reach some thousands. Numbers far beyond that are damage, and would overflow.</summary>
    private const double MaxCoefficient = 1e9;

    // In the form that DataNode.Fold gives.
    private static readonly string[] FisheyeModels =
    [
        "equidistant", "equi", "fisheye", "opencvfisheye", "kannalabrandt", "kannalabrandt4", "kannalabrandt8", "kb4",
    ];

    private static readonly string[] BrownModels =
    [
        "plumbbob", "rationalpolynomial", "rational", "brown", "brownconrady", "radtan", "radialtangential", "opencv",
        "opencvstandard", "lensmodelopencv", "rectilinear", "pinhole", "none",
    ];

    public static Distortion None { get; } = new(false, []);

    /// <summary>Whether a model's name means the fisheye or Brown's; null for any other name.</summary>
    public static bool? NamesFisheye(string model) =>
        FisheyeModels.Contains(DataNode.Fold(model)) ? true : BrownModels.Contains(DataNode.Fold(model)) ? false : null;

    /// <summary>The error for a field that names a model which Overlens lacks.</summary>
    public static InputException Lacking(DataNode field, string model) => field.Error(
        $"the lens model {TextFile.Quote(model)} isn't supported. Calibrate with overlens calibrate, or with a "
        + "radial-tangential (plumb_bob) or equidistant model.");

    /// <summary>From a list of numbers; none for no list.</summary>
    public static Distortion Read(bool fisheye, DataNode? field)
    {
        if (field is null)
            return new(fisheye, []);
        double[] values = OpenCvMatrix.Read(field);

        // [-0,36, 0,16, 0,001, 0,001] would pass for the eight coefficients of a rational model.
        if (OpenCvMatrix.Entries(field).FirstOrDefault(IsWholeAndNotZero) is { } whole)
            throw field.Error(
                $"a whole number is unlikely here. {Numeral.SplitListAdvice} Otherwise write {whole.Text()}.0.");
        return Of(fisheye, field, values);

        static bool IsWholeAndNotZero(DataNode entry) =>
            entry.Number() != 0 && !entry.Text().AsSpan().ContainsAny(".eE");
    }

    /// <summary>From a map's fields with these names, in this order. One that is absent is zero.</summary>
    public static Distortion Named(bool fisheye, DataNode map, params string[] names) =>
        Of(fisheye, map, Array.ConvertAll(names, name => map.Find(name)?.Number() ?? 0));

    /// <param name="fisheye">Which model the values are for.</param>
    /// <param name="field">What to blame.</param>
    /// <param name="values">The coefficients.</param>
    public static Distortion Of(bool fisheye, DataNode field, double[] values) =>
        values.All(value => Math.Abs(value) <= MaxCoefficient)
            ? new(fisheye, fisheye ? ForFisheye(field, values) : ForBrown(field, values))
            : throw field.Error("a number is too large to be a coefficient. Look for a lost decimal point.");

    public Lens ToLens(Intrinsics intrinsics) => IsFisheye ? new FisheyeLens(intrinsics, Coefficients)
        : Coefficients.All(value => value == 0) ? new PinholeLens(intrinsics)
        : new BrownLens(intrinsics, Coefficients);

    /// <summary>Some ROS drivers pad the list with a fifth zero.</summary>
    private static double[] ForFisheye(DataNode field, double[] values) =>
        values.Skip(FisheyeCount).All(value => value == 0)
            ? [.. values.Take(FisheyeCount)]
            : throw field.Error($"a fisheye lens has 4 coefficients, not {values.Length}. "
                + $"Check the model's name. {Numeral.SplitListAdvice}");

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
