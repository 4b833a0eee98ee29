using Overlens.Geometry;
using Overlens.Scenes;

namespace OwnNodes;

/// <summary>A node that computes a field: a marker's distance from the camera, as text for a label.</summary>
internal sealed class RangeFinder() : Node(Descriptor)
{
    private static readonly FieldSpec<Pose> Target =
        FieldSpec.Pose("target", "What to measure; connect an anchor's pose to it.");
    private static readonly FieldSpec<string> Reading =
        FieldSpec.Text("reading", "", "The distance in centimetres.").AsOutput(Target);

    public static readonly ElementType Descriptor =
        ElementType.ForNode(
            "rangeFinder", "Measures how far away a marker is.", () => new RangeFinder(), Target, Reading);

    protected override void OnChanged(FieldSpec spec)
    {
        if (spec == Target)
            Write(Reading, FormattableString.Invariant($"{100 * Read(Target).Translation.Length:0} cm"));
    }
}
