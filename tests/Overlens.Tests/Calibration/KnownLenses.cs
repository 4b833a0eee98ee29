using Overlens.Calibration;
using Overlens.Formats;
using Overlens.Geometry;
using Overlens.Lenses;

namespace Overlens.Tests.Calibration;

internal static class KnownLenses
{
    public static Target Board { get; } = TargetSpec.Parse("chessboard:9x7:25mm");

    public static Lens Named(string name) => name switch
    {
        "webcam" => new BrownLens(new(640, 480, 560, 562, 324, 236), -0.22, 0.09, 0.0012, -0.0008, -0.01),
        "telephoto" => new BrownLens(new(640, 480, 2400, 2400, 318, 243), 0.3, 0, 0, 0, 0),
        "wide" => new BrownLens(new(800, 600, 390, 391, 403, 296), 1.1, 0.12, 0.002, -0.0015, 0.001, 1.5, 0.4, 0.015),
        "fisheye" => new FisheyeLens(new(720, 720, 205, 205.5, 363, 356), -0.02, 0.004, -0.0006, 0),
        "shifted" => new BrownLens(new(1024, 768, 1900, 1905, 500, 860), -0.05, 0.03, 0, 0, 0),
        "shifted fisheye" => new FisheyeLens(new(1024, 768, 420, 420, 505, 650), -0.008),
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };

    /// <summary>In pixels: the farthest that a lens puts a pixel's true ray from that pixel.</summary>
    public static double WorstMiss(Lens truth, Lens found, IEnumerable<Vec2> pixels) =>
        pixels.Max(pixel => (found.Project(truth.Unproject(pixel)) - pixel).Length is var miss && double.IsFinite(miss)
            ? miss
            : double.MaxValue);

    public static double WorstMiss(Lens truth, LensFit fit) =>
        WorstMiss(truth, fit.Lens, fit.Views.SelectMany(view => view.View.Pixels));

    public static Exposure[] Exposures(Lens lens, IEnumerable<TargetView> views) =>
        [.. views.Select((view, i) => new Exposure(i, $"{i}.png", lens.Width, lens.Height, view))];

    public static LensFit Solve(Lens lens, IEnumerable<TargetView> views, LensModel? model = null) =>
        LensFit.Solve(Board, lens.Width, lens.Height, views, model);
}
