using System.Net;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Net.Http.Headers;

namespace Overlens.Cli.Web;

/// <summary>Answers each request with one of a site's files, or refuses it.</summary>
internal sealed class SiteResponder(SiteFiles site) : IHttpApplication<IFeatureCollection>
{
    /// <summary>Bytes a write. The server copies what it is given, for each connection.</summary>
    private const int Piece = 64 << 10;

    /// <summary>The smaller first.</summary>
    private static readonly (string Name, string Suffix)[] Codings = [("br", ".br"), ("gzip", ".gz")];

    public IFeatureCollection CreateContext(IFeatureCollection contextFeatures) => contextFeatures;

    public void DisposeContext(IFeatureCollection context, Exception? exception)
    {
    }

    public async Task ProcessRequestAsync(IFeatureCollection context)
    {
        IHttpRequestFeature request = context.GetRequiredFeature<IHttpRequestFeature>();
        IHttpResponseFeature response = context.GetRequiredFeature<IHttpResponseFeature>();
        Stream output = context.GetRequiredFeature<IHttpResponseBodyFeature>().Stream;
        CancellationToken aborted = context.GetRequiredFeature<IHttpRequestLifetimeFeature>().RequestAborted;
        response.Headers.XContentTypeOptions = "nosniff";

        // The next run may serve another site at the same address.
        response.Headers.CacheControl = "no-store";
        byte[] body = Choose(request, response);
        response.Headers.ContentLength = body.Length;
        for (int at = 0; at < body.Length && request.Method != "HEAD"; at += Piece)
            await output.WriteAsync(body.AsMemory(at, Math.Min(Piece, body.Length - at)), aborted);
    }

    /// <summary>Another site could read this one by pointing a name of its own at the loopback address.</summary>
    private static bool IsMeantForUs(IHttpRequestFeature request) => request.Scheme == "https"
        || new HostString(request.Headers.Host.ToString()).Host is var host
        && (host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || IPAddress.TryParse(host, out _));

    private static bool Accepts(IHttpRequestFeature request, string coding) =>
        StringWithQualityHeaderValue.TryParseList(
            request.Headers.AcceptEncoding, out IList<StringWithQualityHeaderValue>? offers)
        && offers.Any(offer => offer.Value.Equals(coding, StringComparison.OrdinalIgnoreCase) && offer.Quality != 0);

    private static byte[] Refuse(IHttpResponseFeature response, int status, ReadOnlySpan<byte> reason)
    {
        (response.StatusCode, response.Headers.ContentType) = (status, SiteFiles.TypeOf(".txt"));
        return reason.ToArray();
    }

    private byte[] Choose(IHttpRequestFeature request, IHttpResponseFeature response)
    {
        if (!IsMeantForUs(request))
            return Refuse(response, StatusCodes.Status403Forbidden, "Open the preview as localhost or 127.0.0.1.\n"u8);
        if (request.Method is not ("GET" or "HEAD"))
        {
            response.Headers.Allow = "GET, HEAD";
            return Refuse(response, StatusCodes.Status405MethodNotAllowed, "The preview can only be read.\n"u8);
        }

        string path = request.Path is [.., '/'] folder ? folder + "index.html" : request.Path;
        if (!site.TryGet(path, out byte[]? plain))
            return Refuse(response, StatusCodes.Status404NotFound, "The site has no such file.\n"u8);
        response.Headers.ContentType = SiteFiles.TypeOf(path);
        response.Headers.Vary = "Accept-Encoding";
        foreach ((string name, string suffix) in Codings)
        {
            if (site.TryGet(path + suffix, out byte[]? packed) && Accepts(request, name))
            {
                response.Headers.ContentEncoding = name;
                return packed;
            }
        }

        return plain;
    }
}
