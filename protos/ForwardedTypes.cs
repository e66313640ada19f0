using System.Runtime.CompilerServices;
using Framewatch.Protos;

// Programs that were compiled against 0.3.0 look for these in this assembly.
[assembly: TypeForwardedTo(typeof(Fingerprint))]
[assembly: TypeForwardedTo(typeof(ServerAccess))]
