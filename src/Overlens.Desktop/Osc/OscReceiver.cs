using System.Net;
using System.Net.Sockets;

namespace Overlens.Desktop;

/// <summary>Listens on a UDP port in the background, and keeps the newest message for each address.</summary>
internal sealed class OscReceiver : IDisposable
{
    /// <summary>Addresses that may wait: more than any control desk has. Beyond that the oldest is dropped.</summary>
    public const int Capacity = 1024;

    private readonly OrderedDictionary<string, OscMessage> _newest = [];
    private readonly Lock _lock = new();
    private readonly Socket _socket;
    private volatile bool _closed;

    /// <exception cref="SocketException">The port is taken, or the address is not this machine's.</exception>
    public OscReceiver(IPEndPoint local)
    {
        _socket = new(local.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            _socket.Bind(local);
        }
        catch
        {
            _socket.Dispose();
            throw;
        }

        Local = (IPEndPoint)_socket.LocalEndPoint!;
        new Thread(Run) { IsBackground = true, Name = "OSC receiver" }.Start();
    }

    /// <summary>Where it listens, with the port that the system chose for 0.</summary>
    public IPEndPoint Local { get; }

    /// <summary>Hands over what has come since the last call, oldest first. It doesn't wait.</summary>
    public void MoveTo(Queue<OscMessage> messages)
    {
        // What is being stored just now goes with the next call.
        if (!_lock.TryEnter())
            return;
        try
        {
            for (int i = 0; i < _newest.Count; i++)
                messages.Enqueue(_newest.GetAt(i).Value);
            _newest.Clear();
        }
        finally
        {
            _lock.Exit();
        }
    }

    public void Dispose()
    {
        _closed = true;
        _socket.Dispose();
    }

    private void Run()
    {
        byte[] packet = new byte[ushort.MaxValue];
        List<OscMessage> messages = [];
        while (!_closed)
        {
            messages.Clear();
            try
            {
                if (OscReader.TryRead(packet.AsSpan(0, _socket.Receive(packet)), messages))
                    Keep(messages);
            }
            catch (Exception e) when (e is SocketException or ObjectDisposedException)
            {
                // Either the socket was closed, which ends the loop, or one datagram is lost.
            }
        }
    }

    private void Keep(List<OscMessage> messages)
    {
        lock (_lock)
        {
            foreach (OscMessage message in messages)
            {
                // It goes to the end, since two addresses can stand for one field.
                if (!_newest.Remove(message.Address) && _newest.Count == Capacity)
                    _newest.RemoveAt(0);
                _newest.Add(message.Address, message);
            }
        }
    }
}
