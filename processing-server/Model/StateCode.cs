namespace Framewatch.Server.Model;

/// <summary>A state as one byte, in stored frames and on the live socket. These numbers never change.</summary>
internal static class StateCode
{
    private static readonly Health[] States = [Health.Unknown, Health.Green, Health.Yellow, Health.Red];

    public static byte Of(Health state) => (byte)Array.IndexOf(States, state);

    public static Health ToState(byte code) => States[code];
}
