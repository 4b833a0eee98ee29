using System.Net;
using System.Net.Sockets;
using System.Numerics;
using Overlens.Desktop;
using Overlens.Geometry;
using Overlens.Tracking;

namespace Overlens.Tests.Desktop;

public sealed class OscSendTests : IDisposable
{
    private static readonly Marker Card =
        new("DICT_6X6_250", 7, default, new(new Vec3(2.5, 0.4, -0.3), new(0.1, -0.2, 1.5)), 0);

    private readonly OscPeer _peer = new();

    public void Dispose() => _peer.Dispose();

    [Fact]
    public void AFrameIsOneBundleOfPoses()
    {
        using (OscLink link = new(new("127.0.0.1", _peer.Port)))
        {
            link.Send(3, 0.1, []);
            link.Send(4, 0.2, [Card, Card with { Id = 8, CameraFromMarker = Pose.Identity, IsHeld = true }]);
        }

        Assert.Equal(OscPeer.Bundle(OscPeer.Message("/overlens/frame", 3, 0.1f, 0, 0)), _peer.Receive());
        List<OscMessage> messages = _peer.ReceiveMessages();
        Assert.Equal(
            ["/overlens/frame", "/overlens/marker", "/overlens/marker"], messages.Select(message => message.Address));
        Assert.Equal([4, 0.2f, 2, 0], messages[0].Arguments);
        Assert.Equal(["DICT_6X6_250", 7, 0.1f, -0.2f, 1.5f], messages[1].Arguments[..5]);
        Assert.Equal(["DICT_6X6_250", 8, 0f, 0f, 0f, 0f, 0f, 0f, 1f, 1], messages[2].Arguments);

        float[] sent = [.. messages[1].Arguments.OfType<float>()];
        Vector3 moved =
            Vector3.Transform(new(1, 2, 3), new Quaternion(sent[3], sent[4], sent[5], sent[6])) + new Vector3(sent);
        Assert.InRange((moved - (Card.CameraFromMarker * new Vec3(1, 2, 3)).ToSingle()).Length(), 0, 1e-5);
    }

    [Fact]
    public void ManyMarkersAreSpreadOverDatagrams()
    {
        using OscLink link = new(new("127.0.0.1", _peer.Port));
        link.Send(9, 1, [.. Enumerable.Range(0, 100).Select(id => Card with { Id = id })]);
        List<int> ids = [];
        while (ids.Count < 100)
        {
            (byte[] datagram, List<OscMessage> messages) = (_peer.Receive(), []);
            Assert.InRange(datagram.Length, 0, 1500 - 48);
            Assert.True(OscReader.TryRead(datagram, messages));
            Assert.Equal([9, 1f, 100, ids.Count], messages[0].Arguments);
            ids.AddRange(messages.Skip(1).Select(message => (int)message.Arguments[1]));
        }

        Assert.Equal(Enumerable.Range(0, 100), ids);
    }

    [Fact]
    public void WhileANameIsLookedUpFramesGoOnWithoutGarbageAndTheNewestAreKept()
    {
        using var answered = new ManualResetEventSlim();
        var sender =
            new OscSender(new("stage", _peer.Port), _ => { }, _ => answered.Wait(20_000) ? [IPAddress.Loopback] : []);
        using var link = new OscLink(sender, null, Assert.Fail);
        link.Send(0, 0, [Card]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int frame = 1; frame < 1000; frame++)
            link.Send(frame, 0, [Card]);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        answered.Set();
        for (int frame = 1000 - OscSender.Capacity; frame < 1000; frame++)
            Assert.Equal(frame, _peer.ReceiveMessages()[0].Arguments[0]);
    }

    [Fact]
    public void ANameThatIsNotFoundIsToldOnceAndTriedAgain()
    {
        (List<string> warnings, int tries) = ([], 0);
        using var sender = new OscSender(new("stage", _peer.Port), warnings.Add,
            _ => ++tries < 3 ? throw new SocketException((int)SocketError.HostNotFound) : [IPAddress.Loopback]);
        sender.Post("ping"u8);
        Assert.Equal("ping"u8, _peer.Receive());
        Assert.Contains("can't be sent to stage", Assert.Single(warnings));
    }
}
