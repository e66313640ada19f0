using System.Net.Sockets;
using Framewatch.Server.Cluster;
using Npgsql;

namespace Framewatch.UnitTests.Server;

public sealed class ClusterMessageTests
{
    [Fact]
    public void A_failure_to_join_is_blamed_on_the_database_only_if_it_is_the_databases()
    {
        var inUse = new SocketException((int)SocketError.AddressAlreadyInUse);
        var refused = new SocketException((int)SocketError.ConnectionRefused);

        Assert.Contains("cluster_port is in use", SiloSupervisor.Explain(inUse, databaseIsAway: false));
        Assert.Contains("must reach each other", SiloSupervisor.Explain(refused, databaseIsAway: false));
        Assert.Contains("database is away", SiloSupervisor.Explain(refused, databaseIsAway: true));
        Assert.Contains("database is away", SiloSupervisor.Explain(new NpgsqlException("", refused), databaseIsAway: false));
    }

    [Fact]
    public void A_servers_load_keeps_the_json_that_earlier_releases_exchange()
    {
        const string Json = """{"id":"a","url":"","capacity":1,"limit":2,"draining":false,"storing":true,"seats":["""
            + """{"channel":"x","run":"r","epoch":3,"cost":4,"movable":true,"busy":false,"reaches":[]}]}""";

        var load = PeerCodec.FromJson<ServerLoad>(Json);

        Assert.Equal("x", Assert.Single(load.Channels).Channel);
        Assert.Equal(Json, PeerCodec.ToJson(load));
    }
}
