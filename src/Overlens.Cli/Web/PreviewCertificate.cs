using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Overlens.Cli.Web;

/// <summary>A self-signed certificate for one run, since a phone gives its camera only to a page on HTTPS.</summary>
internal static class PreviewCertificate
{
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";

    /// <summary>It is valid for this long before and after now: longer than a preview, or a clock's error.</summary>
    private static readonly TimeSpan Margin = TimeSpan.FromDays(7);

    public static X509Certificate2 Create(IEnumerable<IPAddress> addresses)
    {
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("localhost");
        foreach (IPAddress address in addresses.Append(IPAddress.Loopback).Distinct())
            names.AddIpAddress(address);

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=Overlens preview", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(
            new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        request.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension([new(ServerAuthentication)], critical: false));
        X509Certificate2 made =
            request.CreateSelfSigned(DateTimeOffset.UtcNow - Margin, DateTimeOffset.UtcNow + Margin);
        if (!OperatingSystem.IsWindows())
            return made;

        // Windows' TLS can't use a key that is only in this process. A loaded one is the system's until it is disposed.
        using (made)
            return X509CertificateLoader.LoadPkcs12(made.Export(X509ContentType.Pkcs12), null);
    }
}
