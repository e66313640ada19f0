namespace Framewatch.Server;

/// <summary>The ways in which the server can prove itself to a provider, as the settings name them.</summary>
internal static class OidcClientMethods
{
    public const string Auto = "auto";
    public const string Basic = "client_secret_basic";
    public const string Post = "client_secret_post";
    public const string SignedJwt = "private_key_jwt";
    public const string None = "none";
}
