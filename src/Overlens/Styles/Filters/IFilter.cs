using System.Numerics;

namespace Overlens.Styles.Filters;

/// <summary>A second picture that a filter reads beside its input.</summary>
internal abstract record SidePicture
{
    /// <summary>The style's paper, at the frame's size.</summary>
    public sealed record Paper : SidePicture;

    /// <summary>What the filter made of the last frame; its own input if there was none.</summary>
    public sealed record History : SidePicture;

    /// <summary>
    /// The input as means of squares of <paramref name="Factor"/> pixels a side, after passes of its own.
    /// </summary>
    public sealed record Reduced(int Factor, Filter[] Passes) : SidePicture;
}

/// <summary>
/// One pass over a picture of red, green, blue and a mask of the lines drawn so far, each 0 to 255. Borders repeat the
/// edge pixel. A filter is such a struct for the CPU, a shader of its name for the GPU, and a line in the
/// catalogue.
/// </summary>
internal interface IFilter
{
    /// <summary>The name of its shader.</summary>
    string Name { get; }

    /// <summary>How many pixels to each side it reads; at most <see cref="Rows.MaxRadius"/>.</summary>
    int Radius => 0;

    /// <summary>
    /// Whether each pass carries its effect a pixel further, so that a larger picture needs more of them.
    /// </summary>
    bool Spreads => false;

    /// <summary>Whether it reads the mask.</summary>
    bool ReadsLines => false;

    /// <summary>Whether it writes the mask. For the others the mask is passed on.</summary>
    bool DrawsLines => false;

    SidePicture? Side => null;

    /// <summary>What its shader gets as <c>p[0]</c>, <c>p[1]</c> and so on.</summary>
    Vector4[] Parameters => [];

    /// <summary>Makes one row. It may run past the row's end by a register.</summary>
    void Apply<TWidth>(in Rows rows)
        where TWidth : unmanaged;
}
