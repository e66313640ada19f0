namespace Framewatch.Harness;

/// <summary>The sources that this assembly was built from.</summary>
internal static class Checkout
{
    public static string Root { get; } = Find(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>Whether tests that guard a generated file are to write it anew.</summary>
    public static bool Refreshing => Environment.GetEnvironmentVariable("FRAMEWATCH_TEST_REFRESH") == "1";

    public static string PathOf(string name) => Path.Combine(Root, name);

    private static string Find(DirectoryInfo folder) => File.Exists(Path.Combine(folder.FullName, "Distributed.sln"))
        ? folder.FullName
        : Find(folder.Parent ?? throw new InvalidOperationException("These tests must run inside the checkout."));
}
