using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Orleans;
using Orleans.Configuration;
using Orleans.Runtime;

namespace Framewatch.EndToEndTests;

public sealed class SiloTests
{
    [Fact]
    public async Task A_silo_that_is_stopped_while_it_starts_frees_its_port()
    {
        await using var server = await TestServer.StartAsync(Engine.Postgres);
        using var key = await ClusterKey.LoadAsync(server.Get<Database>(), TimeProvider.System, default);
        var host = SiloHost.Build(server.Get<IServiceProvider>(), key, evicted: () => { });
        var port = host.Services.GetRequiredService<IOptions<EndpointOptions>>().Value.SiloListeningEndpoint!;
        var halfway = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        host.Services.GetRequiredService<ISiloLifecycle>().Subscribe("hang", ServiceLifecycleStage.RuntimeServices, cancel =>
        {
            halfway.SetResult();
            return Task.Delay(Timeout.Infinite, cancel);
        });
        using var abandon = new CancellationTokenSource();
        var starting = host.StartAsync(abandon.Token);
        await halfway.Task.WaitAsync(Wait.Limit);
        using var next = new TcpListener(port);
        Assert.Throws<SocketException>(next.Start);

        await abandon.CancelAsync();
        await SiloHost.StopAsync(host, starting, TimeProvider.System).WaitAsync(Wait.Limit);

        next.Start();
        Assert.True(next.Server.IsBound);
    }
}
