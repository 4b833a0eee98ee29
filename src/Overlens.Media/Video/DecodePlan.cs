using System.Text.RegularExpressions;
using Overlens.Media.Clips;

namespace Overlens.Media.Video;

/// <summary>The filter that brings decoded frames to a format we hold, and what their colours then mean.</summary>
internal sealed partial record DecodePlan(string Filter, ColorTags Colors)
{
    /// <summary>
    /// From FFmpeg 7.1 on, the scaler refuses frames with tags that it doesn't know, or converts by them. It is only
    /// to change how the numbers are laid out.
    /// </summary>
    private const string Untag = "setparams=color_primaries=unknown:color_trc=unknown";

    /// <summary>Whether the frames come as 10-bit 4:2:0 in these colours, for a <see cref="ToneMap"/>.</summary>
    public bool IsDeep { get; private init; }

    public static DecodePlan For(string pixelFormat, ColorTags colors, int height)
    {
        if (pixelFormat.StartsWith("yuvj", StringComparison.Ordinal))
            colors = colors with { FullRange = true };
        bool deep = ToneMap.IsNeeded(colors);
        if (!deep && Held().IsMatch(pixelFormat))
            return new($"format={pixelFormat}", colors);

        if (!deep && Gray().IsMatch(pixelFormat))
            return new($"{Untag},scale=in_range=pc:out_range=pc,format=gray", colors);

        if (Rgb().IsMatch(pixelFormat))
        {
            string matrix = ColorTags.MatrixOf(ColorTags.Untagged.Encoding(height));
            return new(
                $"{Untag},scale=out_color_matrix={matrix}:out_range=tv,format={(deep ? "yuv420p10le" : "yuv444p")}",
                colors with { Matrix = matrix, FullRange = false })
            { IsDeep = deep };
        }

        // Left alone, the scaler would squeeze full range into limited. From the list, ffmpeg takes the nearest.
        string range = colors.FullRange == true ? "pc" : "tv";
        string formats = deep ? "yuv420p10le" : "yuv420p|yuv422p|yuv444p";
        return new($"{Untag}:colorspace=unknown,scale=in_range={range}:out_range={range},format={formats}", colors)
        {
            IsDeep = deep,
        };
    }

    /// <summary>
    /// Input options that put a matrix in place of a reserved one, before it gets to the filters. The first is for a
    /// tag in the container, and the second for one in the stream. Only FFmpeg 7 and later know the second.
    /// </summary>
    public static string[] Retagging(string? codec) => ["-colorspace", "bt709", .. codec switch
    {
        "h264" or "hevc" or "av1" => ["-bsf:v", $"{codec}_metadata=matrix_coefficients=1"],
        "mpeg2video" => ["-bsf:v", "mpeg2_metadata=matrix_coefficients=1"],
        "vp9" => ["-bsf:v", "vp9_metadata=color_space=bt709"],
        "prores" => ["-bsf:v", "prores_metadata=colorspace=bt709"],
        _ => Array.Empty<string>(),
    }];

    [GeneratedRegex("^(yuvj?(420|422|444)p|gray)$")]
    private static partial Regex Held();

    [GeneratedRegex("^(gray|ya[0-9]|mono)")]
    private static partial Regex Gray();

    [GeneratedRegex("rgb|bgr|gbr|pal8|bayer|xyz")]
    private static partial Regex Rgb();
}
