namespace Framewatch.Cli;

internal static class ExitCode
{
    public const int Ok = 0;

    /// <summary>A red alarm or a failed test.</summary>
    public const int Red = 1;

    /// <summary>A wrong call or an unusable input.</summary>
    public const int Unusable = 2;

    public const int RigFailed = 3;
}
