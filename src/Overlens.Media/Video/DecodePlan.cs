using System.Text.RegularExpressions;
using Overlens.Media.Clips;

namespace Overlens.Media.Video;

/// <summary>The filter that brings decoded frames to a format we hold, and what their colours then mean.</summary>
internal sealed partial record DecodePlan(string Filter, ColorTags Colors)
{
    public static DecodePlan For(string pixelFormat, ColorTags colors, int height)
    {
        if (pixelFormat.StartsWith("yuvj", StringComparison.Ordinal))
            colors = colors with { FullRange = true };
        if (Held().IsMatch(pixelFormat))
            return new($"format={pixelFormat}", colors);

        if (Gray().IsMatch(pixelFormat))
            return new("scale=in_range=pc:out_range=pc,format=gray", colors);

        if (Rgb().IsMatch(pixelFormat))
        {
            string matrix = ColorTags.MatrixOf(ColorTags.Untagged.Encoding(height));
            return new(
                $"scale=out_color_matrix={matrix}:out_range=tv,format=yuv444p",
                colors with { Matrix = matrix, FullRange = false });
        }

        // Left alone, the scaler would squeeze full range into limited. From the list, ffmpeg takes the nearest.
        string range = colors.FullRange == true ? "pc" : "tv";
        return new($"scale=in_range={range}:out_range={range},format=yuv420p|yuv422p|yuv444p", colors);
    }

    [GeneratedRegex("^(yuvj?(420|422|444)p|gray)$")]
    private static partial Regex Held();

    [GeneratedRegex("^(gray|ya[0-9]|mono)")]
    private static partial Regex Gray();

    [GeneratedRegex("rgb|bgr|gbr|pal8|bayer|xyz")]
    private static partial Regex Rgb();
}
