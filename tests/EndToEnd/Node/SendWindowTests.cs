using System.Threading.Channels;
using Framewatch.Protos;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Framewatch.EndToEndTests;

public sealed class SendWindowTests
{
    [Fact]
    public async Task A_node_sends_frames_up_to_its_credit_with_none_acknowledged_and_then_only_heartbeats()
    {
        var server = new CreditingServer();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0")
            .ConfigureKestrel(kestrel => kestrel.ConfigureEndpointDefaults(port => port.Protocols = HttpProtocols.Http2));
        builder.Services.AddSingleton(server).AddGrpc();
        await using var app = builder.Build();
        app.MapGrpcService<CreditingServer>();
        await app.StartAsync();
        await using var node = new ChildProcess(
            ChildProcess.Executable,
            ["node", "--once", "--server", app.Urls.Single(), "--channel=news=lavfi:color=s=320x180:d=12,noise=alls=60:allf=t"]);

        foreach (var credit in CreditingServer.Credits)
        {
            Assert.InRange(await server.StoppedAt.Reader.ReadAsync().AsTask().WaitAsync(Wait.Limit), credit, credit + 100_000);
        }
    }

    internal sealed class CreditingServer : Ingest.IngestBase
    {
        public static readonly long[] Credits = [1_000_000, 9_000_000];

        public Channel<long> StoppedAt { get; } = Channel.CreateUnbounded<long>();

        public override async Task Send(
            IAsyncStreamReader<NodeMessage> requestStream, IServerStreamWriter<ServerMessage> responseStream,
            ServerCallContext context)
        {
            await requestStream.MoveNext();
            await responseStream.WriteAsync(new() { Welcome = new() { CreditBytes = Credits[0] } });
            long read = 0;
            foreach (var credit in Credits)
            {
                await responseStream.WriteAsync(new() { Credit = new() { UntilBytes = credit } });
                do
                {
                    await requestStream.MoveNext();
                    read += requestStream.Current.CalculateSize();
                }
                while (read < credit || requestStream.Current.Heartbeat is not { BacklogFrames: > 0 });

                StoppedAt.Writer.TryWrite(read);
            }
        }
    }
}
