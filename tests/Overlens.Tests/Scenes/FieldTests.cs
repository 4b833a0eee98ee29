using Overlens.Geometry;
using Overlens.Imaging;
using Overlens.Markers;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Tests.Scenes;

public class FieldTests
{
    [Fact]
    public void ValuesFlowAlongAChainAndChangesAreReportedOnce()
    {
        (Sphere first, Cone second, Sphere third) = (new() { Radius = 1 }, new(), new());
        int changes = 0;
        third["radius"].Changed += (_, _) => changes++;
        second["height"].ConnectTo(third["radius"]);
        first["radius"].ConnectTo(second["height"]);
        Assert.Equal((1, 2), (third.Radius, changes));

        first.Radius = 2;
        first.Radius = 2;
        Assert.Equal((2, 3), (third.Radius, changes));

        second["height"].Disconnect();
        first.Radius = 5;
        Assert.Equal(2, third.Radius);
    }

    [Fact]
    public void AFlowingNumberStaysInTheTargetsRange()
    {
        (Sphere ball, Switch choice) = (new() { Radius = 2.7 }, new());
        ball["radius"].ConnectTo(ball.Material["opacity"]);
        ball["radius"].ConnectTo(choice["choice"]);
        Assert.Equal((1, 2), (((LitMaterial)ball.Material).Opacity, choice.Choice));
    }

    [Fact]
    public void TheTrackersPoseFlowsOnFromAnAnchor()
    {
        (Anchor anchor, Group follower, Switch choice) = (new(MarkerFamily.FromName("tag36h11")), new(), new());
        var scene = new Scene { Nodes = { anchor, follower, choice } };
        scene.Find("anchor.pose").ConnectTo(follower["pose"]);
        anchor["found"].ConnectTo(choice["choice"]);
        anchor["found"].ConnectTo(follower["visible"]);
        var pose = new Pose(new Vec3(3, 0, 0), new(0, 0, 1));

        scene.Place([new Marker("tag36h11", 0, default, pose, 0)]);
        Assert.Equal((pose, true, 1), (follower.Pose, follower.Visible, choice.Choice));
        scene.Place([]);
        Assert.Equal((pose, false, 0), (follower.Pose, follower.Visible, choice.Choice));
    }

    [Fact]
    public void ACycleThroughAComputedFieldIsRefusedByName()
    {
        (Sphere ball, Spin spin, VectorKeys keys) = (new(), new(), new() { Name = "path" });
        var echo = new Doubler { Name = "twice" };
        echo["result"].ConnectTo(ball["radius"]);
        Assert.Contains(
            "sphere.radius -> twice.input -> twice.result -> sphere.radius",
            Assert.Throws<InputException>(() => ball["radius"].ConnectTo(echo["input"])).Message);
        Assert.Null(echo["input"].Source);
        Assert.Contains(
            "a rotation", Assert.Throws<InputException>(() => keys["value"].ConnectTo(ball["rotation"])).Message);
        Assert.Contains(
            "computed", Assert.Throws<InputException>(() => ball["rotation"].ConnectTo(spin["value"])).Message);

        // A node's output doesn't depend on its place.
        keys["value"].ConnectTo(keys["translation"]);
    }

    [Fact]
    public void ANodeCannotContainItself()
    {
        var inner = new Group { Name = "inner" };
        var outer = new Group { Name = "outer", Children = { inner } };
        Assert.Contains(
            "inner > outer > inner", Assert.Throws<InputException>(() => inner.Children.Add(outer)).Message);
        Assert.Throws<InputException>(() => outer.Children[0] = outer);
    }

    [Theory]
    [InlineData(Interpolation.Linear, true, 1.5, 12.5)]
    [InlineData(Interpolation.Linear, true, 5.5, 12.5)]
    [InlineData(Interpolation.Linear, true, -0.5, 10)]
    [InlineData(Interpolation.Linear, true, 0.5, 10)]
    [InlineData(Interpolation.Linear, false, 5.5, 0)]
    [InlineData(Interpolation.Step, true, 2.9, 10)]
    [InlineData(Interpolation.Step, true, 3, 20)]
    [InlineData(Interpolation.Smooth, true, 1.5, 11.5625)]
    public void KeysGiveTheValueAtATime(Interpolation interpolation, bool loop, double time, double expected)
    {
        var keys = new NumberKeys { Keys = [(1, 10), (3, 20), (4, 0)], Interpolation = interpolation, Loop = loop };
        new Scene { Nodes = { keys } }.Advance(time);
        Assert.Equal(expected, keys.Value, 1e-12);
    }

    [Fact]
    public void RotationsTakeTheShortestTurnAndColoursMix()
    {
        var turn = new RotationKeys { Keys = [(0, new(0, 0, 3)), (1, new(0, 0, -3))] };
        var color = new ColorKeys { Keys = [(0, new(1, 0, 0)), (1, new(0, 0, 1))] };
        var spin = new Spin { Axis = new(0, 2, 0), Speed = 360 };
        new Scene { Nodes = { turn, color, spin } }.Advance(0.25);
        Assert.Equal(3 + (Math.Tau - 6) / 4, turn.Value.Z, 1e-12);
        Assert.Equal(new Color(0.75f, 0, 0.25f), color.Value);
        Assert.Equal(new(0, Math.PI / 2, 0), spin.Value);
    }
}

/// <summary>A user's node, written with the public surface alone.</summary>
internal sealed class Doubler() : Node(Descriptor)
{
    private static readonly FieldSpec<double> Input = FieldSpec.Number("input", 0, 0, 10, "What to double.");
    private static readonly FieldSpec<double> Result =
        FieldSpec.Number("result", 0, 0, 20, "Twice that.").AsOutput(Input);

    public static readonly ElementType Descriptor =
        ElementType.ForNode("doubler", "Doubles.", () => new Doubler(), Input, Result);

    protected override void OnChanged(FieldSpec spec) => Write(Result, 2 * Read(Input));
}
