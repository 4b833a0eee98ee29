namespace Overlens.Displays;

/// <summary>How the projectors' light is shared out and evened.</summary>
public sealed record BlendOptions
{
    /// <summary>Whether the blend weights are applied.</summary>
    public bool Blend { get; init; } = true;

    /// <summary>The projectors' gamma: light is the value sent to this power.</summary>
    public double Gamma { get; init; } = 2.2;

    /// <summary>
    /// From 0 to 1: how far the parts that are lit more brightly, being near, face on or dense in pixels, are dimmed
    /// towards the dimmest. The projectors count as equally bright in all.
    /// </summary>
    public double Evenness { get; init; }

    /// <summary>
    /// The projectors' black as a share of their white, such as 0.002. Black is then raised everywhere to what it is in
    /// the overlaps.
    /// </summary>
    public double BlackLevel { get; init; }
}
