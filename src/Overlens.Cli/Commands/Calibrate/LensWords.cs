using Overlens.Calibration;

namespace Overlens.Cli;

/// <summary>Lens models as --lens takes them and as results name them.</summary>
internal static class LensWords
{
    public static string[] All => ["auto", "brown", "rational", "fisheye"];

    /// <summary>Null for auto, and for no word.</summary>
    public static LensModel? Model(string? word) =>
        Enum.TryParse(word, ignoreCase: true, out LensModel model) ? model : null;

    /// <summary>A projector has no model if its lens was guessed.</summary>
    public static string Of(LensModel? model) => model?.ToString().ToLowerInvariant() ?? "pinhole";
}
