namespace Overlens.Desktop;

/// <summary>Chooses one of a camera's modes.</summary>
internal static class ModeChoice
{
    /// <summary>Frames a second by which a rate may miss what was asked for: 29.97 passes for 30.</summary>
    private const double RateTolerance = 0.5;

    /// <summary>Frames a second from which motion looks fluent, just under film's; and the rate to aim at.</summary>
    private const double FluentRate = 23.5, UsualRate = 30;

    /// <summary>Pixels to aim at: as many as a screen shows, and few enough to draw on at that rate.</summary>
    private const int UsualArea = 1920 * 1080;

    /// <summary>The place of the best mode among the camera's. Of two equal ones it is the uncompressed.</summary>
    /// <exception cref="InputException">None fits. Scaling would spoil a calibration, so there is none.</exception>
    public static int For(CameraInfo camera, LiveSourceOptions wish) => camera.Modes.Index()
        .Where(m => (wish.CameraSize is null || wish.CameraSize == (m.Item.Width, m.Item.Height))
            && (wish.CameraRate is not { } rate || Math.Abs(m.Item.Rate - rate) <= RateTolerance))
        .OrderBy(m => wish.CameraLens?.Fits(m.Item.Width, m.Item.Height) == false)
        .ThenBy(m => wish.PrefersLargest || wish.CameraSize is not null ? Largest(m.Item, wish) : Fluent(m.Item, wish))
        .ThenBy(m => m.Item.IsCompressed)
        .Select(m => (int?)m.Index).FirstOrDefault()
        ?? throw new InputException(
            $"Camera {camera.Number} ({camera.Name}) has no such size and rate. It offers {camera.DescribeModes()}.");

    /// <summary>The costs of a mode, weightiest first, where the largest and then the fastest is wanted.</summary>
    private static (double, double, double) Largest(CameraMode mode, LiveSourceOptions wish) =>
        (0, -Area(mode), wish.CameraRate is { } rate ? Math.Abs(mode.Rate - rate) : -mode.Rate);

    /// <summary>The same where it should be fluent, then near the usual or the calibrated size, then rate.</summary>
    private static (double, double, double) Fluent(CameraMode mode, LiveSourceOptions wish)
    {
        double area = wish.CameraLens?.Intrinsics is { } k ? (double)k.Width * k.Height : UsualArea;
        return (
            wish.CameraRate is null ? Math.Ceiling(Math.Max(FluentRate - mode.Rate, 0)) : 0,
            Math.Abs(Math.Log(Area(mode) / area)),
            Math.Abs(mode.Rate - (wish.CameraRate ?? UsualRate)));
    }

    private static double Area(CameraMode mode) => (double)mode.Width * mode.Height;
}
