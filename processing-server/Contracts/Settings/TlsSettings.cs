using System.Net;
using Framewatch.Settings;

namespace Framewatch.Server;

/// <summary>Who does TLS, and with which certificate. <c>server.yaml</c> explains each setting.</summary>
public sealed record TlsSettings
{
    /// <summary>TLS on loopback too. On any other address it is on regardless, unless a proxy does it.</summary>
    public bool Always { get; init; }

    /// <summary>A PEM file with the chain, or a PKCS #12 file; empty for one that the server makes.</summary>
    public string Certificate { get; init; } = "";

    /// <summary>Empty if the certificate's file holds the key.</summary>
    public string Key { get; init; } = "";

    public string KeyPassword { get; init; } = "";

    /// <summary>The addresses or networks of a TLS proxy in front.</summary>
    public IReadOnlyList<string> Proxies { get; init; } = [];

    /// <summary>Leaves the password out.</summary>
    public override string ToString() => Certificate;

    internal static IPNetwork? ParseNetwork(string text) =>
        IPNetwork.TryParse(text, out var network) ? network
        : IPAddress.TryParse(text, out var address) ? new IPNetwork(address, 8 * address.GetAddressBytes().Length)
        : null;

    internal static TlsSettings Read(Section tls)
    {
        var usual = new TlsSettings();
        return new TlsSettings
        {
            Always = tls.Flag("always") ?? usual.Always,
            Certificate = tls.Text("certificate") ?? usual.Certificate,
            Key = tls.Text("key") ?? usual.Key,
            KeyPassword = tls.Text("key_password") ?? usual.KeyPassword,
            Proxies = tls.Texts("proxies") is [_, ..] proxies ? proxies : usual.Proxies,
        };
    }

    internal string? Problem() =>
        Key.Length > 0 && Certificate.Length == 0 ? "tls.key is set and tls.certificate is not; give both"
        : Proxies.FirstOrDefault(proxy => ParseNetwork(proxy) is null) is { } wrong
            ? $"the TLS proxy {Spelling.Quote(wrong)} is neither an IP address nor a network such as 10.0.0.0/24"
        : null;
}
