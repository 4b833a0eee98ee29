using Overlens.Markers;

namespace Overlens.Tracking;

/// <summary>Markers to look for, and how large they were printed.</summary>
/// <param name="Markers">Their family, or a board.</param>
/// <param name="Size">The side of the black square or a picture's width, in metres. A board knows its own.</param>
public sealed record MarkerTarget(Trackable Markers, double Size = MarkerTarget.DefaultSize)
{
    /// <summary>The size that is assumed when none is given, in metres.</summary>
    public const double DefaultSize = 0.1;

    /// <summary>One marker of the family, or null for all. A target with an id goes before one without.</summary>
    public int? Id { get; init; }

    /// <summary>This target, and one more for each marker of its family that was printed at another size.</summary>
    /// <param name="sizes">Metres by id. Ids that the family doesn't have are passed over.</param>
    public IEnumerable<MarkerTarget> WithSizes(IReadOnlyDictionary<int, double> sizes) => sizes
        .Where(own => Markers is MarkerFamily && own.Key < Markers.Count).OrderBy(own => own.Key)
        .Select(own => new MarkerTarget(Markers, own.Value) { Id = own.Key }).Prepend(this);
}
