using System.Globalization;
using System.Text.RegularExpressions;
using Npgsql;

namespace Framewatch.Server.Storage;

/// <summary>
/// Reads a connection as libpq does, from a URL or from <c>host=... dbname=...</c>, since that is how providers give it.
/// Npgsql's own keys may stand among the parameters.
/// </summary>
internal static partial class LibpqConnection
{
    private const int LongestTimeoutSeconds = 1024;

    /// <summary>Those that differ from Npgsql's only in their names.</summary>
    private static readonly Dictionary<string, string> Renamed = new()
    {
        ["dbname"] = "Database",
        ["user"] = "Username",
        ["application_name"] = "Application Name",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["sslnegotiation"] = "SSL Negotiation",
        ["channel_binding"] = "Channel Binding",
        ["gssencmode"] = "GSS Encryption Mode",
        ["krbsrvname"] = "Kerberos Service Name",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
    };

    private static readonly Dictionary<string, string> AuthenticationMethods = new()
    {
        ["password"] = "Password",
        ["md5"] = "MD5",
        ["gss"] = "GSS",
        ["sspi"] = "SSPI",
        ["scram-sha-256"] = "ScramSHA256",
        ["none"] = "None",
    };

    /// <summary>Neither the choice of server nor its safety depends on these, and text is always UTF-8.</summary>
    private static readonly string[] Ignored =
        ["keepalives_count", "tcp_user_timeout", "sslcompression", "sslsni", "gsslib", "client_encoding"];

    /// <summary>Null if the text is in neither form.</summary>
    /// <exception cref="FormatException">It is malformed.</exception>
    /// <exception cref="ServerStartException">A parameter cannot be used.</exception>
    public static NpgsqlConnectionStringBuilder? Read(string text) =>
        UrlStart().IsMatch(text) ? Translate(FromUrl(text.Trim()))
        : Keywords().Match(text) is { Success: true } pairs ? Translate(FromKeywords(pairs))
        : null;

    public static bool IsMalformed(Exception error) =>
        error is ArgumentException or FormatException or KeyNotFoundException or OverflowException;

    private static OrderedDictionary<string, string> FromUrl(string text)
    {
        var url = Url().Match(text) is { Success: true } match ? match : throw new FormatException();
        var hosts = url.Groups["hosts"].Value.Split(',')
            .Select(host => Address().Match(host) is { Success: true } address ? address : throw new FormatException()).ToList();
        string Each(string part) => string.Join(',', hosts.Select(host => Uri.UnescapeDataString(host.Groups[part].Value)));
        var given = new OrderedDictionary<string, string> { ["host"] = Each("host"), ["port"] = Each("port") };
        foreach (var part in (string[])["user", "password", "dbname"])
        {
            given[part] = Uri.UnescapeDataString(url.Groups[part].Value);
        }

        foreach (var pair in url.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var (key, value) = pair.Split('=', 2) is [var left, var right] ? (Unescape(left), right) : (Unescape(pair), "");

            // To libpq a plus is a plus, which matters in passwords and paths. Elsewhere it is more likely a form's space.
            given[key] = key is "password" or "passfile" || key.StartsWith("ssl", StringComparison.Ordinal)
                ? Uri.UnescapeDataString(value)
                : Unescape(value);
        }

        return given;

        static string Unescape(string part) => Uri.UnescapeDataString(part.Replace('+', ' '));
    }

    private static OrderedDictionary<string, string> FromKeywords(Match pairs)
    {
        OrderedDictionary<string, string> given = [];
        foreach (var (key, value) in pairs.Groups["key"].Captures.Zip(pairs.Groups["value"].Captures))
        {
            given[key.Value] = Escaped().Replace(value.Value, "$1");
        }

        return given;
    }

    private static NpgsqlConnectionStringBuilder Translate(OrderedDictionary<string, string> given)
    {
        var parsed = new NpgsqlConnectionStringBuilder();
        SetHosts(parsed, given);
        foreach (var (key, value) in given.Where(pair => pair.Value.Length > 0 && !Ignored.Contains(pair.Key)))
        {
            try
            {
                Set(parsed, key, value);
            }
            catch (Exception error) when (IsMalformed(error))
            {
                // A value may be a password, and so may an odd key, if a password was not escaped.
                var name = PlainKey().IsMatch(key) ? $"the parameter '{key}'" : "a parameter";
                throw new ServerStartException(
                    $"database has {name}, which is unknown or has a value that cannot be used; docs/server.md lists them");
            }
        }

        // libpq checks the issuer whenever it is given one. Npgsql's Require checks nothing.
        var root = given.GetValueOrDefault("sslrootcert", "");
        parsed.SslMode = root == "system" ? SslMode.VerifyFull
            : root.Length > 0 && parsed.SslMode == SslMode.Require ? SslMode.VerifyCA
            : parsed.SslMode;
        return parsed;
    }

    private static void SetHosts(NpgsqlConnectionStringBuilder parsed, OrderedDictionary<string, string> given)
    {
        string[] Take(string key) => (given.Remove(key, out var value) ? value : "").Split(',');
        var names = Take("host");
        var addresses = Take("hostaddr");
        var ports = Take("port");
        if (addresses is not [""] && names is not [""] && given.GetValueOrDefault("sslmode") == "verify-full")
        {
            throw new ServerStartException("database has both host and hostaddr with sslmode=verify-full; leave hostaddr out");
        }

        var hosts = addresses is [""] ? names : addresses;
        if (ports.Length != 1 && ports.Length != hosts.Length)
        {
            throw new ServerStartException("database must have one port, or one for each host");
        }

        int PortOf(int host) => ports[Math.Min(host, ports.Length - 1)] is { Length: > 0 } port
            ? ushort.Parse(port, CultureInfo.InvariantCulture)
            : NpgsqlConnection.DefaultPort;
        parsed.Port = PortOf(0);
        parsed.Host = hosts is [var only]
            ? only
            : string.Join(',', hosts.Select((host, index) => $"{(host.Contains(':') ? $"[{host}]" : host)}:{PortOf(index)}"));
    }

    private static void Set(NpgsqlConnectionStringBuilder parsed, string key, string value)
    {
        switch (key, value)
        {
            case ("sslmode", _):
                parsed[key] = value.Replace("-", "", StringComparison.Ordinal);
                break;
            case ("ssl", "true") or ("requiressl", "1"):
                parsed.SslMode = parsed.SslMode > SslMode.Require ? parsed.SslMode : SslMode.Require;
                break;
            case ("sslrootcert", _):
                parsed.RootCertificate = value == "system" ? null : value;
                break;
            case ("connect_timeout", _):
                parsed.Timeout = Math.Clamp(int.Parse(value, CultureInfo.InvariantCulture), 0, LongestTimeoutSeconds);
                break;
            case ("fallback_application_name", _):
                parsed.ApplicationName ??= value;
                break;
            case ("keepalives", "0" or "1"):
                parsed.TcpKeepAlive = value == "1";
                break;
            case ("load_balance_hosts", "random" or "disable"):
                parsed.LoadBalanceHosts = value == "random";
                break;
            case ("require_auth", _):
                parsed.RequireAuth = string.Join(',', value.Split(',').Select(
                    method => (method.StartsWith('!') ? "!" : "") + AuthenticationMethods[method.TrimStart('!')]));
                break;

            // A server has to write, so a standby is of no use. Npgsql refuses the setting with a single host.
            case ("target_session_attrs", "any" or "primary" or "read-write"):
                parsed.TargetSessionAttributes = parsed.Host!.Contains(',') ? value : null;
                break;

            // These hold in any case.
            case ("requiressl", "0") or ("ssl_min_protocol_version", "TLSv1" or "TLSv1.1" or "TLSv1.2"):
                break;
            default:
                parsed[Renamed.GetValueOrDefault(key, key)] = value;
                break;
        }
    }

    [GeneratedRegex(@"^\s*postgres(ql)?://", RegexOptions.IgnoreCase)]
    private static partial Regex UrlStart();

    [GeneratedRegex(@"^\w+://((?<user>[^:/?]*)(:(?<password>[^/?]*))?@)?(?<hosts>[^@/?]*)(/(?<dbname>[^?]*))?(\?(?<query>.*))?$")]
    private static partial Regex Url();

    [GeneratedRegex(@"^(\[(?<host>[^\]]+)\]|(?<host>[^:\[\]]*))(:(?<port>\d{0,5}))?$")]
    private static partial Regex Address();

    /// <summary>Two pairs or more, with spaces between them. Npgsql's form has semicolons there.</summary>
    [GeneratedRegex(@"^\s*((?<key>[a-z_]+)\s*=\s*(?>'(?<value>(\\.|[^'\\])*)'|(?<value>(\\.|[^\s;'\\])+))(\s+|$)){2,}$")]
    private static partial Regex Keywords();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escaped();

    [GeneratedRegex("^[a-z_]{1,30}$")]
    private static partial Regex PlainKey();
}
