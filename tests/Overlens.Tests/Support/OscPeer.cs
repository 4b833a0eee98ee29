using System.Net;
using System.Net.Sockets;
using System.Text;
using Overlens.Desktop;

namespace Overlens.Tests.Support;

/// <summary>The other end of an OSC link, on a free loopback port, with an encoder of its own.</summary>
internal sealed class OscPeer : IDisposable
{
    private readonly UdpClient _socket =
        new(new IPEndPoint(IPAddress.Loopback, 0)) { Client = { ReceiveTimeout = 20_000 } };

    public int Port => ((IPEndPoint)_socket.Client.LocalEndPoint!).Port;

    public static byte[] Message(string address, params object[] arguments)
    {
        (char Tag, byte[] Bytes)[] parts = [.. arguments.Select(argument => argument switch
        {
            int value => ('i', BigEndian(BitConverter.GetBytes(value))),
            long value => ('h', BigEndian(BitConverter.GetBytes(value))),
            float value => ('f', BigEndian(BitConverter.GetBytes(value))),
            double value => ('d', BigEndian(BitConverter.GetBytes(value))),
            bool value => (value ? 'T' : 'F', []),
            _ => ('s', Text((string)argument)),
        })];
        return
        [
            .. Text(address), .. Text("," + string.Concat(parts.Select(part => part.Tag))),
            .. parts.SelectMany(part => part.Bytes),
        ];
    }

    public static byte[] Bundle(params byte[][] elements) =>
    [
        .. Text("#bundle"), 0, 0, 0, 0, 0, 0, 0, 1,
        .. elements.SelectMany(element => BigEndian(BitConverter.GetBytes(element.Length)).Concat(element)),
    ];

    /// <summary>The port in a command's "Listening for OSC on 127.0.0.1:port".</summary>
    public static int PortIn(string? line)
    {
        Assert.StartsWith("Listening for OSC on 127.0.0.1:", line);
        return IPEndPoint.Parse(line!.Split(' ')[^1]).Port;
    }

    public void Send(int port, byte[] packet) => _socket.Send(packet, new IPEndPoint(IPAddress.Loopback, port));

    public byte[] Receive()
    {
        IPEndPoint? from = null;
        return _socket.Receive(ref from);
    }

    public List<OscMessage> ReceiveMessages()
    {
        List<OscMessage> messages = [];
        Assert.True(OscReader.TryRead(Receive(), messages));
        return messages;
    }

    public void Dispose() => _socket.Dispose();

    private static byte[] BigEndian(byte[] bytes) =>
        BitConverter.IsLittleEndian ? [.. Enumerable.Reverse(bytes)] : bytes;

    private static byte[] Text(string text) =>
        [.. Encoding.UTF8.GetBytes(text), .. new byte[4 - Encoding.UTF8.GetByteCount(text) % 4]];
}
