using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Lenses;
using Overlens.Scenes;
using Overlens.Styles;
using static Overlens.Tests.Support.BothRenderers;

namespace Overlens.Tests.Styles;

public sealed class PaintTests : IDisposable
{
    private readonly Frame _video = Painted(321, 241, (_, _) => (200, 200, 200));

    [Theory]
    [InlineData(0.99, 204, 204, 204)]
    [InlineData(0.6, 255, 102, 0)]
    [InlineData(0.3, 0, 51, 255)]
    [InlineData(0.2, 0, 0, 0)]
    public void ToonHasItsBands(double light, int r, int g, int b) => Assert.All(
        Agreeing(_video, Facing(
            light, new ToonMaterial { Color = Color.FromRgb(0xff6600), Second = Color.FromRgb(0x0033ff) })),
        frame => Near([r, g, b], frame.Rgb(160, 120), 1));

    [Theory]
    [InlineData(1)]
    [InlineData(0.95)]
    [InlineData(0.2)]
    [InlineData(-0.8)]
    public void GoochRunsFromCoolToWarm(double light)
    {
        double[] own = [1, 0.4, 0], cool = [0, 0, 0.6], warm = [0.6, 0.6, 0];
        int[] expected = [.. own.Select((value, i) => (int)Math.Round(255 * Math.Min(1, Math.Pow(Math.Max(light, 0), 32)
            + double.Lerp(Math.Min(1, cool[i] + 0.45 * value), Math.Min(1, warm[i] + 0.45 * value), (1 + light) / 2))))
        ];
        Assert.All(Agreeing(_video, Facing(light, new GoochMaterial { Color = Color.FromRgb(0xff6600) })), frame =>
            Near(expected, frame.Rgb(160, 120), 2));
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(5, 0)]
    [InlineData(4, 70)]
    public void ASilhouetteIsAsWideAsAskedEvenAtAFisheyesRim(double width, double degrees)
    {
        var lens = new FisheyeLens(new(321, 241, 80, 80, 160, 120));
        (double sin, double cos) = Math.SinCos(double.DegreesToRadians(degrees));
        var ball = new Sphere
        {
            Radius = 0.35,
            Translation = new(sin, 0, cos),
            Material = new UnlitMaterial { Color = Color.FromRgb(0xc8c8c8), Silhouette = width },
        };
        int column = (int)lens.Project(ball.Translation).X;
        Assert.All(Draw(_video, new() { Nodes = { ball } }, lens: lens), frame =>
        {
            Assert.Equal(2 * width, Enumerable.Range(0, 321).Sum(x => 1 - frame.Rgb(x, 120)[0] / 200.0), 0.7);
            Assert.Equal(2 * width, Enumerable.Range(0, 241).Sum(y => 1 - frame.Rgb(column, y)[0] / 200.0), 0.7);
        });
    }

    [Fact]
    public void AStyleDrawsCreasesButNotTheHiddenOnes()
    {
        var box = new Box
        {
            Translation = new(0, 0, 0.4),
            Rotation = new(0, 0.6, 0),
            Material = new UnlitMaterial { Color = Color.FromRgb(0xc8c8c8) },
        };
        Assert.All(
            Draw(_video, new() { Nodes = { box } }, new() { Outline = new(Silhouette: 3, Crease: 2) }),
            frame => Assert.Equal(3 + 2 + 3, Enumerable.Range(0, 321).Sum(x => 1 - frame.Rgb(x, 120)[0] / 200.0), 0.8));
    }

    [Fact]
    public void AStylesPaintTakesThePlaceOfTheLight() => Assert.All(
        Agreeing(_video, Facing(0.3, new LitMaterial { Color = Color.FromRgb(0xc86400) }),
            new() { Paint = new ToonPaint() }),
        frame => Near([100, 50, 0], frame.Rgb(160, 120), 1));

    public void Dispose() => _video.Dispose();

    /// <summary>A plane that faces the eye, under a light at the given cosine to its normal.</summary>
    private static Scene Facing(double cosine, Material material) => new()
    {
        Nodes =
        {
            new Rectangle { Size = new(9, 9), Translation = new(0, 0, 1), Material = material },
            new DirectionalLight { Direction = new Vec3(Math.Sqrt(1 - cosine * cosine), 0, cosine) },
        },
    };
}
