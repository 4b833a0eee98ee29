using Overlens.Imaging;

namespace Overlens.Styles;

/// <summary>A drawn look for video and objects together.</summary>
public sealed record Style
{
    /// <summary>Whether dim video is first denoised and brightened, so that filters find their usual range.</summary>
    public bool Brightens { get; init; }

    /// <summary>The filters that run on the video before the objects are drawn.</summary>
    public IReadOnlyList<FilterStep> Before { get; init; } = [];

    /// <summary>The filters that run on video and objects alike.</summary>
    public IReadOnlyList<FilterStep> After { get; init; } = [];

    /// <summary>What takes the place of the light on all lit surfaces; null to leave them.</summary>
    public Paint? Paint { get; init; }

    /// <summary>The lines around all objects that have none of their own.</summary>
    public Outline? Outline { get; init; }

    /// <summary>
    /// The pixels along a picture's shorter side for which widths and counts are given. They are scaled for other
    /// sizes; null takes them as they are.
    /// </summary>
    public int? Resolution { get; init; }

    /// <summary>The paper that filters draw on; null for a generated one.</summary>
    public Frame? Paper { get; init; }

    /// <summary>This style with more filters at its end.</summary>
    /// <exception cref="InputException">There would be too many passes.</exception>
    public Style Then(IEnumerable<FilterStep> steps) =>
        this with { After = FilterStep.CheckTotal([.. After, .. steps]) };

    internal float ScaleFor(int width, int height) =>
        Resolution is { } given ? (float)Math.Min(width, height) / given : 1;
}
