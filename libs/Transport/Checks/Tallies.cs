using System.Runtime.CompilerServices;

namespace Framewatch.Transport;

/// <summary>What is counted. Those up to <see cref="CrcErrors"/> are the <see cref="TransportCounts.Faults"/>.</summary>
internal enum Tally
{
    SyncLosses,
    SyncByteErrors,
    PatErrors,
    ContinuityErrors,
    FalseDuplicates,
    PmtErrors,
    PidErrors,
    TransportErrors,
    CrcErrors,
    PcrRepetitionErrors,
    PcrDiscontinuityErrors,
    PcrAccuracyErrors,
    PtsErrors,
    CatErrors,
    Packets,
    LostPackets,
    ScrambledPackets,
}

/// <summary>A count for each <see cref="Tally"/>.</summary>
[InlineArray(Size)]
internal struct Tallies
{
    private const int Size = (int)Tally.ScrambledPackets + 1;

    private long first;

    public readonly long Of(Tally tally) => this[(int)tally];

    public void Add(Tally tally, long count = 1) => this[(int)tally] += count;

    public void Add(in Tallies other, int sign = 1)
    {
        for (var index = 0; index < Size; index++)
        {
            this[index] += sign * other[index];
        }
    }

    public readonly TransportCounts ToCounts(int packetSize) => new(
        packetSize, Of(Tally.Packets), Of(Tally.ContinuityErrors), Of(Tally.LostPackets), Of(Tally.TransportErrors),
        Of(Tally.ScrambledPackets), Of(Tally.SyncByteErrors), Of(Tally.SyncLosses))
    {
        PatErrors = Of(Tally.PatErrors),
        FalseDuplicates = Of(Tally.FalseDuplicates),
        PmtErrors = Of(Tally.PmtErrors),
        PidErrors = Of(Tally.PidErrors),
        CrcErrors = Of(Tally.CrcErrors),
        PcrRepetitionErrors = Of(Tally.PcrRepetitionErrors),
        PcrDiscontinuityErrors = Of(Tally.PcrDiscontinuityErrors),
        PcrAccuracyErrors = Of(Tally.PcrAccuracyErrors),
        PtsErrors = Of(Tally.PtsErrors),
        CatErrors = Of(Tally.CatErrors),
    };
}
