using System.CommandLine;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Overlens.Desktop;

namespace Overlens.Cli;

/// <summary>The options that send poses and take field values over OSC.</summary>
internal static class OscOptions
{
    /// <summary>Characters in a host's name, by the rules of DNS.</summary>
    private const int LongestName = 253;

    private static readonly Option<DnsEndPoint> Target = new("--osc")
    {
        HelpName = "HOST:PORT",
        Description = "Send each frame's poses there, as OSC over UDP.",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => ParseTarget(result.Tokens[0].Value)
            ?? OptionValues.Refuse<DnsEndPoint>(result, "a host and a port, such as 127.0.0.1:9000 or [::1]:9000"),
    };

    private static readonly Option<int?> Listen = new("--listen")
    {
        HelpName = "PORT",
        Description = "Take field values as OSC on this UDP port, such as /ball/radius 0.02. 0 picks a free port.",
        CustomParser = result =>
            ParsePort(result.Tokens[0].Value) ?? OptionValues.Refuse<int?>(result, "a port from 0 to 65535"),
    };

    private static readonly Option<IPAddress> ListenOn = new("--listen-on")
    {
        HelpName = "ADDRESS",
        Description = "Listen on this address of the machine, or on all with 0.0.0.0, so that anyone on the network "
            + "can change the scene; 127.0.0.1 by default.",
        Arity = ArgumentArity.ExactlyOne,

        // A bare number would pass for an address, and "0" for all of them.
        CustomParser = result => result.Tokens[0].Value is var text && IPAddress.TryParse(text, out IPAddress? address)
            && (address.AddressFamily == AddressFamily.InterNetworkV6 || address.ToString() == text)
            ? address
            : OptionValues.Refuse<IPAddress>(result, "an IP address of this machine, or 0.0.0.0 for all"),
    };

    /// <summary>For a command that has no poses to send.</summary>
    public static Option[] Listening { get; } = [Listen, ListenOn];

    public static Option[] All { get; } = [Target, .. Listening];

    /// <summary>A link that does as much as the call asks for, which may be nothing.</summary>
    public static OscLink Open(ParseResult call)
    {
        (IPAddress? address, int? port) = (call.GetValue(ListenOn), call.GetValue(Listen));
        if (address is not null && port is null)
            throw new InputException("--listen-on needs a port. Add --listen PORT.");
        IPEndPoint? local = port is null ? null : new(address ?? IPAddress.Loopback, port.Value);
        try
        {
            var link = new OscLink(call.GetValue(Target), local, Terminal.Warn);
            if (link.ListeningOn is not null)
                Terminal.Say($"Listening for OSC on {link.ListeningOn}");
            return link;
        }
        catch (InputException e) when (e.InnerException is SocketException cause)
        {
            string advice = cause.SocketErrorCode is SocketError.AddressAlreadyInUse or SocketError.AccessDenied
                ? "Give --listen another port."
                : "Give --listen-on an address of this machine.";
            throw new InputException($"{e.Message} {advice}", cause);
        }
    }

    private static DnsEndPoint? ParseTarget(string text)
    {
        int colon = text.LastIndexOf(':');
        if (colon <= 0 || ParsePort(text[(colon + 1)..]) is not (> 0 and int port))
            return null;
        string host = text[..colon];
        bool valid = host is ['[', .., ']'] ? IPAddress.TryParse(host, out _)
            : host.Length <= LongestName && Uri.CheckHostName(host) is UriHostNameType.Dns or UriHostNameType.IPv4;
        return valid ? new(host.Trim('[', ']'), port) : null;
    }

    private static int? ParsePort(string text) =>
        ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port) ? port : null;
}
