using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Overlens.Cli.Web;

/// <summary>
/// Kestrel on one port. Its host is an empty one, so no variable or file adds an address, and is never started, so
/// Ctrl-C stays the command's.
/// </summary>
internal sealed class SiteServer : IDisposable
{
    /// <summary>A browser opens six, so this is a classroom of phones.</summary>
    private const int MostConnections = 512;

    /// <summary>How long downloads may go on after Ctrl-C.</summary>
    private static readonly TimeSpan LastWait = TimeSpan.FromMilliseconds(500);

    private readonly IDisposable _host;
    private readonly IServer _server;

    /// <summary>Starts serving, over HTTPS if there is a certificate.</summary>
    public SiteServer(SiteFiles site, IPEndPoint local, X509Certificate2? certificate)
    {
        ListenOptions? listening = null;
        WebApplicationBuilder builder =
            WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(options =>
        {
            options.AddServerHeader = false;
            (options.Limits.MaxConcurrentConnections, options.Limits.MaxRequestBodySize) = (MostConnections, 0);
            options.Listen(local, listen =>
            {
                (listening, listen.Protocols) = (listen, HttpProtocols.Http1);
                if (certificate is not null)
                    listen.UseHttps(certificate);
            });
        });
        WebApplication host = builder.Build();
        (_host, _server) = (host, host.Services.GetRequiredService<IServer>());
        try
        {
            _server.StartAsync(new SiteResponder(site), CancellationToken.None).GetAwaiter().GetResult();
        }
        catch (Exception e) when (e is IOException or SocketException)
        {
            _host.Dispose();
            throw new InputException(
                $"Port {local.Port} can't be used: {e.GetBaseException().Message}. Give another with --port.", e);
        }

        Port = listening!.IPEndPoint!.Port;
    }

    /// <summary>The port, which the system chose if 0 was asked for.</summary>
    public int Port { get; }

    public void Dispose()
    {
        using var patience = new CancellationTokenSource(LastWait);
        _server.StopAsync(patience.Token).GetAwaiter().GetResult();
        _host.Dispose();
    }
}
