using Overlens.Geometry;

namespace Overlens.Tests.Geometry;

public class QuadTests
{
    private static readonly Quad Trapezoid = new(new(1, 0), new(3, 0), new(4, 2), new(0, 2));

    [Fact]
    public void HasItsAreaAndCentre() => Assert.Equal((6, new Vec2(2, 1)), (Trapezoid.Area, Trapezoid.Center));

    [Fact]
    public void CornerNumbersWrapBothWays() =>
        Assert.Equal((Trapezoid.TopLeft, Trapezoid.BottomLeft), (Trapezoid[4], Trapezoid[-1]));

    [Theory]
    [InlineData(2, 1, true)]
    [InlineData(0.2, 1.9, true)]
    [InlineData(0.2, 0.2, false)]
    [InlineData(2, 2.1, false)]
    public void ContainsOnlyWhatIsInside(double x, double y, bool inside) =>
        Assert.Equal(inside, Trapezoid.Contains(new(x, y)));
}
