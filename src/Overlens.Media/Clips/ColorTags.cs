using Overlens.Imaging;

namespace Overlens.Media.Clips;

/// <summary>What a clip says about its colours, in FFmpeg's names. Null is untagged.</summary>
internal sealed record ColorTags(string? Matrix, bool? FullRange, string? Primaries = null, string? Transfer = null)
{
    public const string Bt601 = "smpte170m", Bt709 = "bt709";

    /// <summary>Players take untagged video for BT.709 from this many lines up.</summary>
    private const int HighDefinitionLines = 720;

    public static ColorTags Untagged { get; } = new(null, null);

    public static bool IsFull(YuvEncoding encoding) => encoding is YuvEncoding.Bt601Full or YuvEncoding.Bt709Full;

    public static string MatrixOf(YuvEncoding encoding) =>
        encoding is YuvEncoding.Bt709Limited or YuvEncoding.Bt709Full ? Bt709 : Bt601;

    /// <summary>The nearest encoding that a frame can have.</summary>
    public YuvEncoding Encoding(int height)
    {
        bool bt709 = Matrix is null ? height >= HighDefinitionLines : Matrix is not (Bt601 or "bt470bg" or "fcc");
        return (bt709, FullRange == true) switch
        {
            (true, true) => YuvEncoding.Bt709Full,
            (true, false) => YuvEncoding.Bt709Limited,
            (false, true) => YuvEncoding.Bt601Full,
            (false, false) => YuvEncoding.Bt601Limited,
        };
    }
}
