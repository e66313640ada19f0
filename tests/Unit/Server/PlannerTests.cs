using Framewatch.Harness;
using Framewatch.Server.Cluster;

namespace Framewatch.UnitTests.Server;

public sealed class PlannerTests
{
    private readonly SetClock clock = new();
    private readonly Planner planner;

    public PlannerTests() => planner = new Planner(clock);

    [Fact]
    public void Channels_that_arrive_at_once_on_one_server_are_shared_by_capacity_until_all_are_full()
    {
        ServerLoad[] servers = [Server("a", 100), Server("b", 200), Server("c", 300)];

        var rulings = Enumerable.Range(0, 601).Select(number => planner.Place(new($"{number}", 1, "a"), servers)).ToList();

        var half = rulings[..300].CountBy(ruling => ruling.Assignment!.Server).ToDictionary();
        Assert.All(servers, server => Assert.InRange(half[server.Id] / server.Capacity!.Value, 0.45, 0.56));
        Assert.Equal(600, rulings.Count(ruling => ruling.Assignment is not null));
        Assert.True(rulings[^1].IsFull);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_new_server_takes_its_share_and_then_nothing_moves(int seed)
    {
        var random = new Random(seed);
        List<ServerLoad> servers =
        [
            Server("a", 1000, [.. Enumerable.Range(0, 60).Select(number => ChannelLoad($"{number}", random.Next(1, 25)))]),
            Server("b", 500), Server("c", 1500),
        ];

        var moves = Enumerable.Range(0, 100).Select(_ => Balance(servers)).ToList();

        var shares = servers.ConvertAll(server => server.Channels.Sum(load => load.Cost) / server.Capacity!.Value);
        Assert.InRange(shares.Min() / shares.Max(), 0.75, 1);
        Assert.Equal(60, servers.Sum(server => server.Channels.Length));
        Assert.InRange(moves.Sum(), 1, 60);
        Assert.Equal(0, moves[50..].Sum());
    }

    [Fact]
    public void A_drain_moves_what_can_be_moved_and_overloads_nobody()
    {
        ChannelLoad[] loads =
        [
            ChannelLoad("busy", 10) with { Busy = true }, ChannelLoad("old node", 10) with { Movable = false },
            ChannelLoad("large", 95), ChannelLoad("walled off", 10) with { Reaches = ["https://a"] },
        ];
        ServerLoad[] servers = [Server("a", 200, loads) with { Draining = true }, Server("b", 100, ChannelLoad("own", 10))];

        Assert.Equal([new Assignment("busy", "b", "https://b")], planner.Rebalance("a", servers));
    }

    [Fact]
    public void Nothing_moves_to_or_from_a_server_that_cannot_store_or_between_two_with_one_address()
    {
        ServerLoad full = Server("a", 100, ChannelLoad("x", 40), ChannelLoad("y", 40)), empty = Server("b", 100);

        Assert.Empty(planner.Rebalance("a", [full with { Storing = false }, empty]));
        Assert.Empty(planner.Rebalance("a", [full, empty with { Storing = false }]));
        Assert.Empty(planner.Rebalance("a", [full, empty with { Url = full.Url }]));
        Assert.Single(planner.Rebalance("a", [full, empty]));
    }

    [Fact]
    public void A_channel_goes_to_its_latest_owner_unless_its_node_cannot_reach_that()
    {
        ServerLoad[] servers =
            [Server("a", 100, ChannelLoad("x", 1)), Server("b", 100, ChannelLoad("x", 1) with { Epoch = 2 }), Server("c", 90)];

        Assert.Equal("b", planner.Place(new("x", 1, "c"), servers).Assignment?.Server);
        Assert.Equal("c", planner.Place(new("x", 1, "c") { Avoids = ["https://b"] }, servers).Assignment?.Server);
    }

    [Fact]
    public void A_second_node_that_cannot_be_sent_on_does_not_free_the_first_ones_place()
    {
        ServerLoad[] servers = [Server("a", 100), Server("b", 100, ChannelLoad("x", 80))];

        Assert.Equal("a", planner.Place(new("x", 80, "a") { Run = "rival", Pinned = true }, servers).Assignment?.Server);
        Assert.Equal("a", planner.Place(new("y", 80, "b"), servers).Assignment?.Server);
    }

    [Fact]
    public void What_starves_nobody_is_never_refused()
    {
        Assert.NotNull(planner.Place(new("alone", 500, "a"), [Server("a", 100)]).Assignment);
        Assert.NotNull(planner.Place(new("file", 1, "a") { Unpaced = true }, [Server("a", 100)]).Assignment);
        Assert.True(planner.Place(new("live", 1, "a"), [Server("a", 100)]).IsFull);
    }

    private static ChannelLoad ChannelLoad(string channel, double cost) =>
        new(channel, "", 1, cost, Movable: true, Busy: false, ["https://a", "https://b", "https://c"]);

    private static ServerLoad Server(string id, double capacity, params ChannelLoad[] loads) =>
        new(id, $"https://{id}", capacity, 1000, Draining: false, Storing: true, loads);

    /// <summary>Carries out what each server is told, lets some seconds pass, and gives the number of moves.</summary>
    private int Balance(List<ServerLoad> servers)
    {
        var moves = servers.SelectMany(server => planner.Rebalance(server.Id, servers)).ToDictionary(move => move.Channel);
        var loads = servers.SelectMany(server => server.Channels, (server, load) => (server.Id, ChannelLoad: load))
            .ToLookup(at => moves.GetValueOrDefault(at.ChannelLoad.Channel)?.Server ?? at.Id, at => at.ChannelLoad);
        for (var index = 0; index < servers.Count; index++)
        {
            servers[index] = servers[index] with { Channels = [.. loads[servers[index].Id]] };
        }

        clock.Advance(5);
        return moves.Count;
    }
}
