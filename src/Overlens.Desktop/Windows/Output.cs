namespace Overlens.Desktop;

/// <summary>A monitor or a projector of the desktop.</summary>
/// <param name="Number">Its place in the list, from 0.</param>
/// <param name="Name">What the system calls it.</param>
/// <param name="Width">Its width in true pixels, whatever the desktop's scaling.</param>
/// <param name="Height">Its height.</param>
/// <param name="Rate">Its refreshes a second; 0 if unknown.</param>
/// <param name="Id">SDL's number for it.</param>
internal sealed record Output(int Number, string Name, int Width, int Height, double Rate, uint Id)
{
    public override string ToString() =>
        FormattableString.Invariant($"{Number}: {Name}, {Width}x{Height}")
        + (Rate > 0 ? FormattableString.Invariant($" at {Rate:0.##} Hz") : "");
}
