using System.Net;
using Microsoft.AspNetCore.Connections;

namespace Framewatch.Server.Web;

/// <summary>
/// Bounds one port's connections, in all and from one address. Each port counts its own, so a crowd at the page cannot keep
/// the nodes out.
/// </summary>
/// <param name="most">In all.</param>
/// <param name="mostFromOne">From one address other than this machine's.</param>
/// <param name="time">For the timeout of a connection that is being refused.</param>
internal sealed class ConnectionLimit(int most, int mostFromOne, TimeProvider time)
{
    // A few connections past the limit are kept just long enough to be told why. The rest are closed at once.
    private const int MostBeingTold = 100;
    private static readonly TimeSpan TimeToTell = TimeSpan.FromSeconds(5);

    private readonly Dictionary<IPAddress, int> open = [];
    private int total;
    private int beingTold;

    public ConnectionDelegate Around(ConnectionDelegate next) => async connection =>
    {
        var client = RequestFilter.Client(((IPEndPoint)connection.RemoteEndPoint!).Address);
        if (Enter(client) is { } excess)
        {
            await TellAsync(connection, excess, next);
            return;
        }

        try
        {
            await next(connection);
        }
        finally
        {
            Leave(client);
        }
    };

    private async Task TellAsync(ConnectionContext connection, Excess excess, ConnectionDelegate next)
    {
        try
        {
            if (Interlocked.Increment(ref beingTold) <= MostBeingTold)
            {
                connection.Features.Set(excess);
                using var limit = new CancellationTokenSource(TimeToTell, time);
                await using var closing = limit.Token.Register(connection.Abort);
                await next(connection);
            }
        }
        finally
        {
            Interlocked.Decrement(ref beingTold);
        }
    }

    private Excess? Enter(IPAddress client)
    {
        lock (open)
        {
            var own = open.GetValueOrDefault(client);
            if (total >= most)
            {
                return new Excess($"This port has its limit of {most} connections; try again, or raise limits.connections.");
            }

            if (own >= mostFromOne && !IPAddress.IsLoopback(client))
            {
                return new Excess(
                    $"Your address has {mostFromOne} connections; close some, or raise limits.connections_per_address.");
            }

            open[client] = own + 1;
            total = total + 1;
            return null;
        }
    }

    private void Leave(IPAddress client)
    {
        lock (open)
        {
            total--;
            if (--open[client] == 0)
            {
                open.Remove(client);
            }
        }
    }

    /// <summary>Marks a connection whose requests are all to be refused.</summary>
    internal sealed record Excess(string Detail);
}
