using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Connections;

namespace Framewatch.Server.Cluster;

/// <summary>Keeps hold of the sockets that a silo listens on, so that they can be closed even if it does not stop.</summary>
internal sealed class SiloListeners
{
    private readonly ConcurrentQueue<IConnectionListener> bound = new();

    /// <summary>Wraps Orleans's listener factories, whose service keys are its own. Call it after <c>UseOrleans</c>.</summary>
    public static void AddTo(IServiceCollection silo)
    {
        var listeners = new SiloListeners();
        foreach (var own in silo.Where(service => service.ServiceType == typeof(IConnectionListenerFactory)).ToList())
        {
            if (own is { IsKeyedService: true, KeyedImplementationFactory: { } create })
            {
                silo.Remove(own);
                silo.AddKeyedSingleton<IConnectionListenerFactory>(
                    own.ServiceKey, (services, key) => new Factory((IConnectionListenerFactory)create(services, key), listeners));
            }
        }

        silo.AddSingleton(listeners);
    }

    public async Task CloseAsync()
    {
        while (bound.TryDequeue(out var listener))
        {
            await listener.UnbindAsync();
        }
    }

    private sealed class Factory(IConnectionListenerFactory inner, SiloListeners listeners) : IConnectionListenerFactory
    {
        public async ValueTask<IConnectionListener> BindAsync(EndPoint endpoint, CancellationToken cancellationToken = default)
        {
            var listener = await inner.BindAsync(endpoint, cancellationToken);
            listeners.bound.Enqueue(listener);
            return listener;
        }
    }
}
