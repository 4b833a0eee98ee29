using System.CommandLine;
using System.Globalization;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Overlens.Cli.Web;

/// <summary>The options that preview a site, on this machine or on a phone.</summary>
internal static class ServeOptions
{
    /// <summary>A browser remembers the camera's permission by port, so these are tried before any free one.</summary>
    private const int UsualPort = 8080, UsualSecurePort = 8443;

    private static readonly Option<bool> Preview = new("--serve")
    {
        Description = "Serve the site to this machine's browser until Ctrl-C.",
    };

    private static readonly Option<bool> Lan = new("--lan")
    {
        Description = "With --serve: also serve it to the local network over HTTPS, and show a QR code for a phone.",
    };

    private static readonly Option<int?> Port = new("--port")
    {
        HelpName = "PORT",
        Description = $"The port for --serve; --lan takes the next. 0 picks free ones. By default {UsualPort} and "
            + $"{UsualSecurePort}, if they are free.",
        CustomParser = result =>
            ushort.TryParse(result.Tokens[0].Value, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port)
            && port < ushort.MaxValue ? port : OptionValues.Refuse<int?>(result, "a port from 0 to 65534"),
    };

    public static Option[] All { get; } = [Preview, Lan, Port];

    /// <summary>Whether the call asks for a server.</summary>
    public static bool Wanted(ParseResult call) =>
        call.GetValue(Preview) || (call.GetValue(Lan) || call.GetValue(Port) is not null
            ? throw new InputException("--lan and --port are for the preview. Add --serve.")
            : false);

    /// <summary>Serves the files that are in a folder now, and returns after Ctrl-C.</summary>
    public static void Serve(ParseResult call, string folder) =>
        Serve(call, folder, LanAddresses.Find, Console.Error, Interruption.Token);

    public static void Serve(
        ParseResult call, string folder, Func<IPAddress[]> findAddresses, TextWriter output, CancellationToken stop)
    {
        var site = new SiteFiles(folder);
        int? port = call.GetValue(Port);
        IPAddress[] addresses = call.GetValue(Lan) ? findAddresses() : [];
        if (call.GetValue(Lan) && addresses.Length == 0)
            throw new InputException("This machine is on no network. Join the phone's Wi-Fi, or leave out --lan.");

        using X509Certificate2? certificate = addresses.Length > 0 ? PreviewCertificate.Create(addresses) : null;
        using SiteServer local = Start(site, IPAddress.Loopback, port, UsualPort, null);
        using SiteServer? lan = certificate is null
            ? null
            : Start(site, IPAddress.Any, port is > 0 ? port + 1 : port, UsualSecurePort, certificate);
        output.WriteLine($"On this machine: http://127.0.0.1:{local.Port}/");
        if (lan is not null)
        {
            string[] links = [.. addresses.Select(address => $"https://{address}:{lan.Port}/")];
            output.WriteLine($"On a phone in the same network: {string.Join(" or ", links)}");
            TerminalQrCode.Write(links[0], output);
            output.WriteLine("The browser warns of the certificate, which was made just now. Choose to go on.");
            output.WriteLine($"Its SHA-256 fingerprint is {certificate!.GetCertHashString(HashAlgorithmName.SHA256)}.");
        }

        output.WriteLine("Ctrl-C stops the server.");
        stop.WaitHandle.WaitOne();
    }

    private static SiteServer Start(
        SiteFiles site, IPAddress address, int? port, int usual, X509Certificate2? certificate)
    {
        try
        {
            return new(site, new(address, port ?? usual), certificate);
        }
        catch (InputException) when (port is null)
        {
            return new(site, new(address, 0), certificate);
        }
    }
}
