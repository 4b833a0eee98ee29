using System.Globalization;

namespace Overlens.Desktop;

/// <summary>A connected camera.</summary>
public sealed class CameraInfo
{
    /// <summary>Frames a second by which a rate may miss what was asked for: 29.97 passes for 30.</summary>
    private const double RateTolerance = 0.5;

    internal CameraInfo(int number, string name, IReadOnlyList<CameraMode> modes) =>
        (Number, Name, Modes) = (number, name, modes);

    /// <summary>Its place in the list, from 0.</summary>
    public int Number { get; }

    /// <summary>What the system calls it.</summary>
    public string Name { get; }

    /// <summary>The sizes and rates that it offers.</summary>
    public IReadOnlyList<CameraMode> Modes { get; }

    /// <summary>A line for a list: its number, name and modes.</summary>
    public override string ToString() => $"{Number}: {Name}, {DescribeModes()}";

    /// <summary>The camera with this number or name, or the only one whose name contains the text.</summary>
    /// <exception cref="InputException">None fits, or several do.</exception>
    internal static CameraInfo Choose(IReadOnlyList<CameraInfo> cameras, string choice)
    {
        CameraInfo[] Named(Func<string, bool> fits) => [.. cameras.Where(camera => fits(camera.Name))];
        CameraInfo[] found = int.TryParse(choice, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? [.. cameras.Where(camera => camera.Number == number)]
            : Named(name => name.Equals(choice, StringComparison.OrdinalIgnoreCase)) is [_, ..] exact ? exact
            : Named(name => name.Contains(choice, StringComparison.OrdinalIgnoreCase));
        return found switch
        {
            [var only] => only,
            [] when cameras.Count == 0 =>
                throw new InputException($"There is no camera '{choice}': none is connected, or you may not use it."),
            [] => throw new InputException($"There is no camera '{choice}'. Choose from {List(cameras)}."),
            _ => throw new InputException($"Several cameras fit '{choice}'. Choose by number from {List(found)}."),
        };

        static string List(IEnumerable<CameraInfo> some) =>
            string.Join(", ", some.Select(camera => $"{camera.Number} ({camera.Name})"));
    }

    /// <summary>
    /// The place in <see cref="Modes"/> of the largest, then fastest, then uncompressed mode that fits.
    /// </summary>
    /// <exception cref="InputException">None fits. Scaling would spoil a calibration, so there is none.</exception>
    internal int ChooseMode((int Width, int Height)? size, double? rate) => Modes.Index()
        .Where(m =>
            (size is null || size == (m.Item.Width, m.Item.Height))
                && (rate is null || Math.Abs(m.Item.Rate - rate.Value) <= RateTolerance))
        .OrderByDescending(m => (m.Item.Width * m.Item.Height, m.Item.Rate, !m.Item.IsCompressed))
        .Select(m => (int?)m.Index).FirstOrDefault()
        ?? throw new InputException(
            $"Camera {Number} ({Name}) has no such size and rate. It offers {DescribeModes()}.");

    private string DescribeModes() =>
        Modes.Count == 0 ? "no known size" : string.Join(", ", Modes.GroupBy(mode => (mode.Width, mode.Height)).Select(
            size => $"{size.Key.Width}x{size.Key.Height} at "
                + string.Join('/', size.Select(mode => mode.Rate).OrderDescending()
                    .Select(rate => rate.ToString("0.##", CultureInfo.InvariantCulture)).Distinct())));
}
