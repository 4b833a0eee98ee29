using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https.Internal;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace Overlens.Cli.Web;

/// <summary>
/// Kestrel on one port. It is the 2.3 line, which comes as libraries: later ones are part of the ASP.NET Core runtime,
/// without which no command would start. There is no host around it, so no variable or file adds an address.
/// </summary>
internal sealed class SiteServer : IDisposable
{
    /// <summary>A browser opens six, so this is a classroom of phones.</summary>
    private const int MostConnections = 512;

    /// <summary>How long downloads may go on after Ctrl-C.</summary>
    private static readonly TimeSpan LastWait = TimeSpan.FromMilliseconds(500);

    private readonly KestrelServer _server;

    /// <summary>Starts serving, over HTTPS if there is a certificate.</summary>
    public SiteServer(SiteFiles site, IPEndPoint local, X509Certificate2? certificate)
    {
        var options = new KestrelServerOptions
        {
            AddServerHeader = false,
            Limits = { MaxConcurrentConnections = MostConnections, MaxRequestBodySize = 0 },
        };
        ListenOptions? listening = null;
        options.Listen(local, listen => listening = listen);
        if (certificate is not null)
        {
            // "None" leaves the versions of TLS to the system.
            listening!.ConnectionAdapters.Add(
                new HttpsConnectionAdapter(new() { ServerCertificate = certificate, SslProtocols = SslProtocols.None }));
        }

        var sockets = new SocketTransportFactory(
            Options.Create(new SocketTransportOptions()), new Lifetime(), NullLoggerFactory.Instance);
        _server = new(Options.Create(options), sockets, NullLoggerFactory.Instance);
        try
        {
            _server.StartAsync(new SiteResponder(site), CancellationToken.None).GetAwaiter().GetResult();
        }
        catch (Exception e) when (e is IOException or SocketException)
        {
            throw new InputException(
                $"Port {local.Port} can't be used: {e.GetBaseException().Message}. Give another with --port.", e);
        }

        Port = listening!.IPEndPoint.Port;
    }

    /// <summary>The port, which the system chose if 0 was asked for.</summary>
    public int Port { get; }

    public void Dispose()
    {
        using var patience = new CancellationTokenSource(LastWait);
        _server.StopAsync(patience.Token).GetAwaiter().GetResult();
        _server.Dispose();
    }

    /// <summary>How Kestrel ends the program when it can accept no more connections.</summary>
    private sealed class Lifetime : IApplicationLifetime
    {
        public CancellationToken ApplicationStarted => default;

        public CancellationToken ApplicationStopping => default;

        public CancellationToken ApplicationStopped => default;

        public void StopApplication() => Interruption.Request();
    }
}
