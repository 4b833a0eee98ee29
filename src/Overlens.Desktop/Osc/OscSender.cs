using System.Net;
using System.Net.Sockets;

namespace Overlens.Desktop;

/// <summary>
/// Sends datagrams from a thread of its own, so that the caller waits for neither names nor the network.
/// </summary>
internal sealed class OscSender : IDisposable
{
    /// <summary>Datagrams that may wait: a frame with 900 markers. Beyond that the oldest is dropped.</summary>
    public const int Capacity = 64;

    /// <summary>Between look-ups of a name that wasn't found. An installation's machines start in any order.</summary>
    private static readonly TimeSpan LookUpInterval = TimeSpan.FromSeconds(1);

    /// <summary>How long the last datagrams get to leave. A look-up that hangs is not waited for.</summary>
    private static readonly TimeSpan LastWait = TimeSpan.FromMilliseconds(250);

    private readonly Queue<(byte[] Bytes, int Length)> _waiting = new(Capacity);
    private readonly Stack<byte[]> _spare =
        new(Enumerable.Range(0, Capacity).Select(_ => new byte[OscWriter.MaxBytes]));
    private readonly DnsEndPoint _target;
    private readonly Action<string> _warn;
    private readonly Thread _thread;
    private volatile bool _closed;
    private bool _warned;

    /// <param name="target">Where to send.</param>
    /// <param name="warn">Hears of the first failure, on the sender's thread.</param>
    /// <param name="lookUp">Finds a name's addresses; the system does by default.</param>
    public OscSender(DnsEndPoint target, Action<string> warn, Func<string, IPAddress[]>? lookUp = null)
    {
        (_target, _warn) = (target, warn);
        _thread = new(() => Run(lookUp ?? Dns.GetHostAddresses)) { IsBackground = true, Name = "OSC sender" };
        _thread.Start();
    }

    /// <summary>Queues a copy of at most <see cref="OscWriter.MaxBytes"/>.</summary>
    public void Post(ReadOnlySpan<byte> datagram)
    {
        lock (_waiting)
        {
            byte[] bytes = _spare.TryPop(out byte[]? spare) ? spare : _waiting.Dequeue().Bytes;
            datagram.CopyTo(bytes);
            _waiting.Enqueue((bytes, datagram.Length));
            Monitor.Pulse(_waiting);
        }
    }

    public void Dispose()
    {
        lock (_waiting)
        {
            _closed = true;
            Monitor.Pulse(_waiting);
        }

        _thread.Join(LastWait);
    }

    private void Run(Func<string, IPAddress[]> lookUp)
    {
        do
        {
            try
            {
                // Most OSC programs listen on IPv4 alone.
                IPAddress address = IPAddress.TryParse(_target.Host, out IPAddress? literal) ? literal
                    : lookUp(_target.Host).MinBy(found => found.AddressFamily != AddressFamily.InterNetwork)
                    ?? throw new SocketException((int)SocketError.HostNotFound);
                using var socket = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
                if (address.AddressFamily == AddressFamily.InterNetwork)
                    socket.EnableBroadcast = true;
                SendAll(socket, new IPEndPoint(address, _target.Port).Serialize());
            }
            catch (SocketException e)
            {
                if (!_warned)
                    _warn($"OSC can't be sent to {_target.Host}: {e.Message}. It is tried again every second.");
                _warned = true;
                Thread.Sleep(LookUpInterval);
            }
        }
        while (!_closed);
    }

    private void SendAll(Socket socket, SocketAddress address)
    {
        Span<byte> datagram = stackalloc byte[OscWriter.MaxBytes];

        // The socket is not connected, so a receiver that isn't running yet causes no error.
        while (Take(datagram) is { } length)
            socket.SendTo(datagram[..length], SocketFlags.None, address);
    }

    /// <summary>Waits for a datagram and gives its length; null after the last.</summary>
    private int? Take(Span<byte> datagram)
    {
        lock (_waiting)
        {
            while (_waiting.Count == 0 && !_closed)
                Monitor.Wait(_waiting);
            if (!_waiting.TryDequeue(out (byte[] Bytes, int Length) next))
                return null;
            next.Bytes.CopyTo(datagram);
            _spare.Push(next.Bytes);
            return next.Length;
        }
    }
}
