namespace Framewatch.Server.Cluster;

/// <summary>
/// Chooses each channel's server, so that all carry the same share of their capacity. It keeps nothing that matters: the
/// servers' reports say who has what, and its own decisions count only until the reports show them.
/// </summary>
internal sealed class Planner(TimeProvider time)
{
    /// <summary>A channel moves only if the target's load, with it, stays below this fraction of the source's.</summary>
    private const double WorthMoving = 0.9;

    private const int MostMovesAtOnce = 20;

    private static readonly TimeSpan ReservedFor = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan LeftAloneFor = TimeSpan.FromMinutes(1);

    private readonly Lock gate = new();
    private readonly Dictionary<string, (string Server, double Cost, long At)> reservations = [];
    private readonly Dictionary<string, long> movedAt = [];
    private HashSet<string> openBefore = [];

    public PlacementDecision Place(PlacementRequest request, IReadOnlyList<ServerLoad> servers)
    {
        lock (gate)
        {
            var (tallies, holders) = CountLoads(servers, without: request.Channel);
            var called = tallies.Find(tally => tally.Server.Id == request.CalledServer);
            var open = tallies.FindAll(tally => tally == called
                ? !tally.Server.Draining
                : !request.Pinned && tally.IsOpenTo(called?.Server) && !request.Avoids.Contains(tally.Server.Url));
            if (open.Count == 0)
            {
                return new PlacementDecision(null, "the server is drained, and knows no other that the node can use");
            }

            // A second node for a channel goes to its holder too, which can tell it who has the name. Wherever it lands it is
            // refused, so the channel's place must not be taken to have changed.
            var isRival = servers.Any(
                server => Array.Exists(server.Channels, load => load.Channel == request.Channel && load.Run != request.Run));
            var fitting = open.FindAll(tally => request.Unpaced || tally.Fits(request.Cost));
            var chosen = (isRival ? open : fitting).Find(tally => tally.Server.Id == holders.GetValueOrDefault(request.Channel))
                ?? Choose(request, fitting, called);
            return chosen is null ? new PlacementDecision(null, DescribeShortage(request, open), IsFull: true)
                : isRival ? new PlacementDecision(new Assignment(request.Channel, chosen.Server.Id, chosen.Server.Url))
                : new PlacementDecision(Reserve(request.Channel, request.Cost, chosen));
        }
    }

    /// <summary>The channels that this server should pass on now.</summary>
    public List<Assignment> Rebalance(string server, IReadOnlyList<ServerLoad> servers)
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
            var (tallies, holders) = CountLoads(servers);
            List<Assignment> moves = [];
            if (tallies.Find(tally => tally.Server.Id == server) is not { Server: { Storing: true } own } source)
            {
                return moves;
            }

            var movable = own.Channels.Where(load => load.Movable && holders[load.Channel] == server
                && (own.Draining || !(load.Busy || movedAt.ContainsKey(load.Channel))));
            foreach (var load in movable.OrderByDescending(load => load.Cost).TakeWhile(_ => moves.Count < MostMovesAtOnce))
            {
                var target = tallies.Where(tally => tally.IsOpenTo(own) && load.Reaches.Contains(tally.Server.Url))
                    .Where(tally => tally.HasPlace && tally.Fits(load.Cost))
                    .MinBy(tally => tally.ShareWith(load.Cost));
                if (target is not null && (own.Draining || IsWorthMoving(load.Cost, source, target)))
                {
                    source.Add(-load.Cost, -1);
                    target.Add(load.Cost, 1);
                    movedAt[load.Channel] = time.GetTimestamp();
                    moves.Add(Reserve(load.Channel, load.Cost, target));
                }
            }

            return moves;
        }
    }

    private static bool IsWorthMoving(double cost, Tally source, Tally target) =>
        target.ShareWith(cost) < WorthMoving * source.ShareWith(0) && (source.Channels > 1 || source.ShareWith(0) > 1);

    private static Tally? Choose(PlacementRequest request, List<Tally> fitting, Tally? called)
    {
        var isNear = fitting.Contains(called!);
        if (fitting.Where(tally => tally.HasPlace).MinBy(tally => (!tally.Server.Storing, tally.ShareWith(request.Cost)))
            is not { } best)
        {
            // Its own limit on channels then refuses the stream, by name.
            return isNear ? called : null;
        }

        return isNear && called is { HasPlace: true, Server.Storing: true }
            && best.ShareWith(request.Cost) >= WorthMoving * called.ShareWith(request.Cost)
            ? called
            : best;
    }

    private static string DescribeShortage(PlacementRequest request, List<Tally> open)
    {
        var spare = Math.Max(0, open.Max(tally => (tally.Server.Capacity ?? 0) - tally.Cost));
        return $"{(open.Count == 1 ? "the server is" : $"all {open.Count} servers are")} full: the channel needs "
            + $"{request.Cost / 1e6:0.#} megapixels a second, and at most {spare / 1e6:0} are spare; add a server, or raise "
            + "its capacity if it has time left";
    }

    private Assignment Reserve(string channel, double cost, Tally at)
    {
        reservations[channel] = (at.Server.Id, cost, time.GetTimestamp());
        return new Assignment(channel, at.Server.Id, at.Server.Url);
    }

    /// <summary>What each server carries once the reserved channels have arrived, and who has each channel.</summary>
    private (List<Tally> Tallies, Dictionary<string, string> Holders) CountLoads(
        IReadOnlyList<ServerLoad> servers, string? without = null)
    {
        RemoveOld(reservations, reservation => reservation.At, ReservedFor);
        RemoveOld(movedAt, at => at, LeftAloneFor);
        var places = new Dictionary<string, (string Server, double Cost, long Epoch)>();
        foreach (var server in servers)
        {
            foreach (var load in server.Channels)
            {
                if (!places.TryGetValue(load.Channel, out var other) || other.Epoch < load.Epoch)
                {
                    places[load.Channel] = (server.Id, load.Cost, load.Epoch);
                }
            }
        }

        var tallies = servers.ToDictionary(server => server.Id, server => new Tally(server));
        foreach (var (channel, reservation) in reservations.Where(reservation => tallies.ContainsKey(reservation.Value.Server)))
        {
            places[channel] = (reservation.Server, reservation.Cost, 0);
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

        public void Add(double cost, int channels)
        {
            Cost = Cost + cost;
            Channels = Channels + channels;
        }

        public double ShareWith(double cost) => (Cost + cost) / (server.Capacity ?? double.MaxValue);

        /// <summary>An empty server takes even a channel that is too large for it, since that starves no other.</summary>
        public bool Fits(double cost) => Channels == 0 || ShareWith(cost) <= 1;

        /// <summary>Whether a node can be sent here. Servers behind one balancer share a url, which leads anywhere.</summary>
        public bool IsOpenTo(ServerLoad? from) =>
            server is { Draining: false, Storing: true, Url: [_, ..] url, Capacity: not null } && url != from?.Url;
    }
}
