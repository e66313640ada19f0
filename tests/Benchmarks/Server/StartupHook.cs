using System.Globalization;

/// <summary>
/// Loaded into a measured process through <c>DOTNET_STARTUP_HOOKS</c>, which demands this name outside any namespace.
/// It reports the process's allocation on stderr, so that the product needs nothing for it.
/// </summary>
internal static class StartupHook
{
    public const string Marker = "allocated ";

    private static Timer? timer;

    public static void Initialize() => timer ??= new Timer(
        _ => Console.Error.WriteLine(Marker + GC.GetTotalAllocatedBytes().ToString(CultureInfo.InvariantCulture)), null, 0, 250);
}
