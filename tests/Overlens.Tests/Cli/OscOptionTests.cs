using System.CommandLine;
using Overlens.Cli;
using Overlens.Desktop;
using Overlens.Geometry;
using Overlens.Scenes;
using Overlens.Tracking;

namespace Overlens.Tests.Cli;

public sealed class OscOptionTests : IDisposable
{
    private static readonly Marker Card = new("DICT_6X6_250", 7, default, Pose.Identity, 0);

    private readonly OscPeer _peer = new();

    public void Dispose() => _peer.Dispose();

    [Fact]
    public void PosesGoWhereTheOptionSays()
    {
        using OscLink link = OscOptions.Open(Parse($"--osc 127.0.0.1:{_peer.Port}"));
        link.Send(4, 0.2, [Card]);
        Assert.Equal([4, 0.2f, 1, 0], _peer.ReceiveMessages()[0].Arguments);
    }

    [Fact]
    public void WithoutOptionsTheLinkDoesNothing()
    {
        using OscLink link = OscOptions.Open(Parse(""));
        link.Send(0, 0, [Card]);
        Assert.False(link.Apply(new Scene()));
    }

    [Theory]
    [InlineData("--osc localhost:9000", true)]
    [InlineData("--osc [::1]:9000", true)]
    [InlineData("--listen 9000 --listen-on ::1", true)]
    [InlineData("--osc 9000", false)]
    [InlineData("--osc ::1:9000", false)]
    [InlineData("--osc localhost:0", false)]
    [InlineData("--osc udp://localhost:9000", false)]
    [InlineData("--listen 65536", false)]
    [InlineData("--listen 9000 --listen-on 0", false)]
    public void OptionsAreChecked(string arguments, bool valid) =>
        Assert.Equal(valid, Parse(arguments).Errors.Count == 0);

    [Fact]
    public void ListeningNeedsAFreePort()
    {
        Assert.Contains(
            "another port",
            Assert.Throws<InputException>(() => OscOptions.Open(Parse($"--listen {_peer.Port}"))).Message);
        Assert.Contains(
            "needs a port",
            Assert.Throws<InputException>(() => OscOptions.Open(Parse("--listen-on 127.0.0.1"))).Message);
    }

    private static ParseResult Parse(string arguments)
    {
        var command = new Command("live");
        Array.ForEach(OscOptions.All, command.Options.Add);
        return command.Parse(arguments);
    }
}
