namespace Framewatch.Server.Cluster;

/// <summary>
/// Chooses each channel's server, so that all carry the same share of their capacity. It keeps nothing that matters: the
/// servers' reports say who has what, and its own decisions count only until the reports show them.
/// </summary>
internal sealed class Planner(TimeProvider time)
{
    /// <summary>A channel goes to another server only if that leaves it with less than this of the first one's share.</summary>
    private const double WorthMoving = 0.9;

    private const int MostMovesAtOnce = 20;

    private static readonly TimeSpan BookedFor = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan LeftAloneFor = TimeSpan.FromMinutes(1);

    private readonly Lock gate = new();
    private readonly Dictionary<string, (string Server, double Cost, long At)> bookings = [];
    private readonly Dictionary<string, long> movedAt = [];
    private HashSet<string> openBefore = [];

    public PlacementDecision Place(Application stream, IReadOnlyList<ServerLoad> servers)
    {
        lock (gate)
        {
            var (tallies, holders) = Survey(servers, without: stream.Channel);
            var asker = tallies.Find(tally => tally.Server.Id == stream.Asker);
            var open = tallies.FindAll(tally => tally == asker
                ? !tally.Server.Draining
                : !stream.Pinned && tally.IsOpenTo(asker?.Server) && !stream.Avoids.Contains(tally.Server.Url));
            if (open.Count == 0)
            {
                return new PlacementDecision(null, "the server is drained, and knows no other that the node can use");
            }

            // A second node for a channel goes to its holder too, which can tell it who has the name. Wherever it lands it is
            // refused, so the channel's place must not be taken to have changed.
            var isRival = servers.Any(
                server => Array.Exists(server.Seats, seat => seat.Channel == stream.Channel && seat.Run != stream.Run));
            var fitting = open.FindAll(tally => stream.Unpaced || tally.Fits(stream.Cost));
            var chosen = (isRival ? open : fitting).Find(tally => tally.Server.Id == holders.GetValueOrDefault(stream.Channel))
                ?? Choose(stream, fitting, asker);
            return chosen is null ? new PlacementDecision(null, Shortage(stream, open), IsFull: true)
                : isRival ? new PlacementDecision(new Assignment(stream.Channel, chosen.Server.Id, chosen.Server.Url))
                : new PlacementDecision(Book(stream.Channel, stream.Cost, chosen));
        }
    }

    /// <summary>The channels that this server should pass on now.</summary>
    public List<Assignment> Relieve(string server, IReadOnlyList<ServerLoad> servers)
    {
        lock (gate)
        {
            // A server that joins or comes back from a drain is reason enough to move a channel again.
            HashSet<string> openNow = [.. servers.Where(one => !one.Draining).Select(one => one.Id)];
            if (!openNow.IsSubsetOf(openBefore))
            {
                movedAt.Clear();
            }

            openBefore = openNow;
            var (tallies, holders) = Survey(servers);
            List<Assignment> moves = [];
            if (tallies.Find(tally => tally.Server.Id == server) is not { Server: { Storing: true } own } source)
            {
                return moves;
            }

            var movable = own.Seats.Where(seat => seat.Movable && holders[seat.Channel] == server
                && (own.Draining || !(seat.Busy || movedAt.ContainsKey(seat.Channel))));
            foreach (var seat in movable.OrderByDescending(seat => seat.Cost).TakeWhile(_ => moves.Count < MostMovesAtOnce))
            {
                var target = tallies.Where(tally => tally.IsOpenTo(own) && seat.Reaches.Contains(tally.Server.Url))
                    .Where(tally => tally.HasPlace && tally.Fits(seat.Cost))
                    .MinBy(tally => tally.ShareWith(seat.Cost));
                if (target is not null && (own.Draining || IsWorthMoving(seat.Cost, source, target)))
                {
                    source.Add(-seat.Cost, -1);
                    target.Add(seat.Cost, 1);
                    movedAt[seat.Channel] = time.GetTimestamp();
                    moves.Add(Book(seat.Channel, seat.Cost, target));
                }
            }

            return moves;
        }
    }

    private static bool IsWorthMoving(double cost, Tally source, Tally target) =>
        target.ShareWith(cost) < WorthMoving * source.ShareWith(0) && (source.Channels > 1 || source.ShareWith(0) > 1);

    private static Tally? Choose(Application stream, List<Tally> fitting, Tally? asker)
    {
        var isNear = fitting.Contains(asker!);
        if (fitting.Where(tally => tally.HasPlace).MinBy(tally => (!tally.Server.Storing, tally.ShareWith(stream.Cost)))
            is not { } best)
        {
            // Its own limit on channels then refuses the stream, by name.
            return isNear ? asker : null;
        }

        return isNear && asker is { HasPlace: true, Server.Storing: true }
            && best.ShareWith(stream.Cost) >= WorthMoving * asker.ShareWith(stream.Cost)
            ? asker
            : best;
    }

    private static string Shortage(Application stream, List<Tally> open)
    {
        var spare = Math.Max(0, open.Max(tally => (tally.Server.Capacity ?? 0) - tally.Cost));
        return $"{(open.Count == 1 ? "the server is" : $"all {open.Count} servers are")} full: the channel needs "
            + $"{stream.Cost / 1e6:0.#} megapixels a second, and at most {spare / 1e6:0} are spare; add a server, or raise "
            + "its capacity if it has time left";
    }

    private Assignment Book(string channel, double cost, Tally at)
    {
        bookings[channel] = (at.Server.Id, cost, time.GetTimestamp());
        return new Assignment(channel, at.Server.Id, at.Server.Url);
    }

    /// <summary>What each server carries once the bookings have come true, and who has each channel.</summary>
    private (List<Tally> Tallies, Dictionary<string, string> Holders) Survey(
        IReadOnlyList<ServerLoad> servers, string? without = null)
    {
        RemoveOld(bookings, booking => booking.At, BookedFor);
        RemoveOld(movedAt, at => at, LeftAloneFor);
        var places = new Dictionary<string, (string Server, double Cost, long Epoch)>();
        foreach (var server in servers)
        {
            foreach (var seat in server.Seats)
            {
                if (!places.TryGetValue(seat.Channel, out var other) || other.Epoch < seat.Epoch)
                {
                    places[seat.Channel] = (server.Id, seat.Cost, seat.Epoch);
                }
            }
        }

        var tallies = servers.ToDictionary(server => server.Id, server => new Tally(server));
        foreach (var (channel, booking) in bookings.Where(booking => tallies.ContainsKey(booking.Value.Server)))
        {
            places[channel] = (booking.Server, booking.Cost, 0);
        }

        foreach (var (_, place) in places.Where(place => place.Key != without))
        {
            tallies[place.Server].Add(place.Cost, 1);
        }

        return ([.. tallies.Values], places.ToDictionary(place => place.Key, place => place.Value.Server));
    }

    private void RemoveOld<T>(Dictionary<string, T> entries, Func<T, long> timeOf, TimeSpan age)
    {
        foreach (var (key, _) in entries.Where(entry => time.GetElapsedTime(timeOf(entry.Value)) > age))
        {
            entries.Remove(key);
        }
    }

    private sealed class Tally(ServerLoad server)
    {
        public ServerLoad Server => server;

        public double Cost { get; private set; }

        public int Channels { get; private set; }

        public bool HasPlace => Channels < server.Limit;

        public void Add(double cost, int channels) => (Cost, Channels) = (Cost + cost, Channels + channels);

        public double ShareWith(double cost) => (Cost + cost) / (server.Capacity ?? double.MaxValue);

        /// <summary>An empty server takes even a channel that is too large for it, since that starves no other.</summary>
        public bool Fits(double cost) => Channels == 0 || ShareWith(cost) <= 1;

        /// <summary>Whether a node can be sent here. Servers behind one balancer share a url, which leads anywhere.</summary>
        public bool IsOpenTo(ServerLoad? from) =>
            server is { Draining: false, Storing: true, Url: [_, ..] url, Capacity: not null } && url != from?.Url;
    }
}
