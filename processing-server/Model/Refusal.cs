namespace Framewatch.Server.Model;

/// <summary>Ends a request with problem details. The message is the <c>detail</c>: the cause and the remedy.</summary>
internal sealed class Refusal(int status, string detail) : Exception(detail)
{
    public int Status => status;

    /// <summary>If the request named an outdated version of a document, the one that is stored now.</summary>
    public int? Version { get; init; }

    public static Refusal BadRequest(string detail) => new(StatusCodes.Status400BadRequest, detail);

    public static Refusal Conflict(string detail) => new(StatusCodes.Status409Conflict, detail);

    public static Refusal NotFound(string detail) => new(StatusCodes.Status404NotFound, detail);

    public static Refusal Outdated(string detail, int storedVersion) =>
        new(StatusCodes.Status409Conflict, detail) { Version = storedVersion };

    public static Refusal TooMany(string detail) => new(StatusCodes.Status429TooManyRequests, detail);

    public static Refusal Unavailable(string detail) => new(StatusCodes.Status503ServiceUnavailable, detail);
}
