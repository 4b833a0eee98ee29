using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using Overlens.Tests.Media;

namespace Overlens.Tests.Support;

/// <summary>A network camera on loopback, which sends one H.264 picture over and over by RTSP.</summary>
internal sealed class RtspCamera : IDisposable
{
    private const string Description = "v=0\r\no=- 0 0 IN IP4 127.0.0.1\r\ns=Camera\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
        + "m=video 0 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\na=control:video\r\n";

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _closing = new();
    private readonly byte[][] _units;

    /// <param name="picture">FFmpeg's arguments for a picture that is small enough for one packet.</param>
    public RtspCamera(string picture)
    {
        using var folder = new ScratchFolder();
        string stream = TestClips.Make(folder["a.h264"], $"{picture} -frames:v 1 -c:v libx264 -tune zerolatency");
        _units = [.. Regex.Split(File.ReadAllText(stream, Encoding.Latin1), "\0?\0\0\u0001").Skip(1)
            .Select(Encoding.Latin1.GetBytes)];
        _listener.Start();
        _ = Task.Run(Accept);
    }

    public string Url => $"rtsp://{_listener.LocalEndpoint}/stream";

    /// <summary>Whether it agrees to UDP but no packet arrives, as behind a firewall.</summary>
    public bool DropsUdp { get; init; }

    /// <summary>The status with which it refuses to send pictures over TCP, or null.</summary>
    public string? TcpRefusal { get; init; }

    /// <summary>Whether it answers every request with "401 Unauthorized".</summary>
    public bool IsLocked { get; init; }

    /// <summary>How many connections it has taken.</summary>
    public int Visits { get; private set; }

    public void Dispose()
    {
        _closing.Cancel();
        _listener.Dispose();
    }

    private async Task Accept()
    {
        while (true)
        {
            TcpClient viewer = await _listener.AcceptTcpClientAsync(_closing.Token);
            Visits++;
            _ = Serve(viewer);
        }
    }

    private async Task Serve(TcpClient viewer)
    {
        using NetworkStream link = viewer.GetStream();
        using var lines = new StreamReader(link, Encoding.Latin1);
        int? udpPort = null;
        for (string request = ""; !request.StartsWith("PLAY", StringComparison.Ordinal);)
        {
            request = "";
            while (await lines.ReadLineAsync(_closing.Token) is { Length: > 0 } line)
                request += line + "\n";
            if (request.Length == 0)
                return;
            await link.WriteAsync(Encoding.Latin1.GetBytes(Answer(request, ref udpPort)), _closing.Token);
        }

        await Play(link, udpPort);
    }

    private string Answer(string request, ref int? udpPort)
    {
        (string status, string rest) = ("200 OK", "\r\n");
        if (IsLocked)
            status = "401 Unauthorized";
        else if (request.StartsWith("DESCRIBE", StringComparison.Ordinal))
            rest = $"Content-Type: application/sdp\r\nContent-Length: {Description.Length}\r\n\r\n{Description}";
        else if (Regex.Match(request, @"client_port=(\d+)-\d+") is { Success: true } ports)
        {
            udpPort = int.Parse(ports.Groups[1].Value, CultureInfo.InvariantCulture);
            rest = $"Session: 1\r\nTransport: RTP/AVP;unicast;{ports.Value}\r\n\r\n";
        }
        else if (request.StartsWith("SETUP", StringComparison.Ordinal))
        {
            (status, rest) = TcpRefusal is null
                ? (status, "Session: 1\r\nTransport: RTP/AVP/TCP;unicast;interleaved=0-1\r\n\r\n")
                : (TcpRefusal, rest);
        }

        return $"RTSP/1.0 {status}\r\n{Regex.Match(request, @"CSeq: \d+").Value}\r\n{rest}";
    }

    private async Task Play(NetworkStream link, int? udpPort)
    {
        using var udp = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        for (int count = 0; ; count++)
        {
            // RTP's head: the version, the type with a mark on a picture's last packet, a number, a time and a source.
            (int frame, int unit) = Math.DivRem(count, _units.Length);
            (int time, bool isLast) = (frame * 3600, unit == _units.Length - 1);
            byte[] packet =
            [
                0x80, (byte)(isLast ? 0x80 | 96 : 96), (byte)(count >> 8), (byte)count,
                (byte)(time >> 24), (byte)(time >> 16), (byte)(time >> 8), (byte)time, 0, 0, 0, 1, .. _units[unit],
            ];
            byte[] framed = [(byte)'$', 0, (byte)(packet.Length >> 8), (byte)packet.Length, .. packet];
            if (udpPort is not { } port)
                await link.WriteAsync(framed, _closing.Token);
            else if (!DropsUdp)
                await udp.SendAsync(packet, new IPEndPoint(IPAddress.Loopback, port), _closing.Token);
            if (isLast)
                await Task.Delay(20, _closing.Token);
        }
    }
}
