using System.Globalization;

namespace Overlens.Desktop;

/// <summary>A connected camera.</summary>
public sealed class CameraInfo
{
    internal CameraInfo(int number, string name, IReadOnlyList<CameraMode> modes) =>
        (Number, Name, Modes) = (number, name, modes);

    /// <summary>Its place in the list, from 0. It stays while the same cameras are connected.</summary>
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
            [] when cameras.Count == 0 => throw new InputException(
                $"There is no camera '{choice}': none is connected, or you may not use it."
                + (OperatingSystem.IsLinux() ? " Its /dev/video file is usually open to the group 'video'." : "")),
            [] => throw new InputException($"There is no camera '{choice}'. Choose from {List(cameras)}."),
            _ => throw new InputException($"Several cameras fit '{choice}'. Choose by number from {List(found)}."),
        };

        static string List(IEnumerable<CameraInfo> some) =>
            string.Join(", ", some.Select(camera => $"{camera.Number} ({camera.Name})"));
    }

    /// <summary>
    /// Finds this one of <paramref name="cameras"/> in a later list, where its number may be another's. Among cameras
    /// of one name only the order tells, so all of them must be there.
    /// </summary>
    /// <exception cref="InputException">It is away.</exception>
    internal CameraInfo FindAgain(IReadOnlyList<CameraInfo> cameras, IReadOnlyList<CameraInfo> later)
    {
        CameraInfo[] twins = [.. cameras.Where(one => one.Name == Name)];
        CameraInfo[] found = [.. later.Where(one => one.Name == Name)];
        return found.Length == twins.Length
            ? found[Array.IndexOf(twins, this)]
            : throw new InputException($"Camera {Number} ({Name}) is not connected as it was.");
    }

    internal string DescribeModes() =>
        Modes.Count == 0 ? "no known size" : string.Join(", ", Modes.GroupBy(mode => (mode.Width, mode.Height)).Select(
            size => $"{size.Key.Width}x{size.Key.Height} at "
                + string.Join('/', size.Select(mode => mode.Rate).OrderDescending()
                    .Select(rate => rate.ToString("0.##", CultureInfo.InvariantCulture)).Distinct())));
}
