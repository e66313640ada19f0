using Framewatch.Protos;
using Google.Protobuf;
using Grpc.Core;
using ServiceDescriptor = Google.Protobuf.Reflection.ServiceDescriptor;

namespace Framewatch.Server.Pipeline;

/// <summary>Stands in for the generated base class of <c>Ingest</c>, so that requests are read as <see cref="Upload"/>.</summary>
[BindServiceMethod(typeof(IngestBinding), nameof(BindService))]
internal abstract class IngestBinding
{
    /// <summary>Server reflection looks for this.</summary>
    public static ServiceDescriptor Descriptor => Ingest.Descriptor;

    public static void BindService(ServiceBinderBase binder, IngestBinding? service) => binder.AddMethod(
        new Method<Upload, ServerMessage>(
            MethodType.DuplexStreaming,
            Descriptor.FullName,
            nameof(Send),
            Upload.Marshaller,
            Marshallers.Create(message => message.ToByteArray(), bytes => ServerMessage.Parser.ParseFrom(bytes))),
        service is null ? null : new DuplexStreamingServerMethod<Upload, ServerMessage>(service.Send));

    public abstract Task Send(
        IAsyncStreamReader<Upload> requests, IServerStreamWriter<ServerMessage> responses, ServerCallContext context);
}
