using Framewatch.Protos;
using Framewatch.Server.Model;

namespace Framewatch.Server.Pipeline;

/// <summary>The node at the other end of a stream.</summary>
internal sealed record Sender(Hello Hello, string Address, Caller Caller, NodeLink Link, NodeClock Clock);
