using Overlens.Imaging;

namespace Overlens.Media.Clips;

/// <summary>What an output takes over from its input besides the frames.</summary>
internal sealed record Clip(Ratio Rate)
{
    /// <summary>A pixel's width over its height.</summary>
    public Ratio PixelAspect { get; init; } = Ratio.One;

    public ColorTags Colors { get; init; } = ColorTags.Untagged;

    /// <summary>Whether the input is grey from 16 to 235, which its Gray8 frames keep but can't say.</summary>
    public bool IsLimitedGray { get; init; }

    /// <summary>How the first frame was turned to stand upright; null if not known. No output keeps a flag.</summary>
    public PictureTurn? Turn { get; init; }

    public FieldOrder Fields { get; init; }

    /// <summary>Y4M's name for 4:2:0 with this clip's chroma position.</summary>
    public string ChromaSiting { get; init; } = "420jpeg";

    public Sound? Sound { get; init; }

    /// <summary>The files and folders that the frames come from, which no output may replace.</summary>
    public string[] Inputs { get; init; } = [];
}

internal enum FieldOrder
{
    Progressive,
    TopFirst,
    BottomFirst,
}

/// <summary>The sound of a video file, whose first picture is at <paramref name="VideoStart"/> seconds.</summary>
internal sealed record Sound(string FullPath, double VideoStart, SoundTrack[] Tracks);

internal sealed record SoundTrack(int StreamIndex, string Codec, double Start);
