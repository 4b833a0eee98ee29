using Overlens.Markers;

namespace Overlens.Tracking.Squares.Reading;

/// <summary>Which marker a candidate seems to be.</summary>
/// <param name="Family">Its family.</param>
/// <param name="Id">Its id.</param>
/// <param name="Turns">The candidate's corner that is the print's top left.</param>
/// <param name="Doubt">The chance that random cells would match as well.</param>
internal readonly record struct Identity(MarkerFamily Family, int Id, int Turns, double Doubt)
{
    /// <summary>The bits that were corrected.</summary>
    public int Errors { get; init; }

    /// <summary>Whether it is a code, and every bit was read right.</summary>
    public bool IsExact => Errors == 0 && Family is CodeFamily;
}
