using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using Framewatch.Server;

namespace Framewatch.EndToEndTests;

/// <summary>Holds the order of the server's layers, which <c>docs/architecture.md</c> describes.</summary>
public sealed class LayerTests
{
    private const string Root = "Framewatch.Server";

    /// <summary>From the bottom. Each may use those before it.</summary>
    private static readonly string[] Layers = ["Model", "Storage", "Pipeline", "Cluster", "Features", "Web"];

    private static readonly List<(IType User, IType Used)> Uses =
    [
        .. new ArchLoader().LoadAssembly(typeof(ProcessingServer).Assembly).Build().Types.Where(IsOurs)
            .SelectMany(type => type.Dependencies.Select(use => (User: type, Used: use.Target)))
            .Where(use => IsOurs(use.Used)).Distinct(),
    ];

    [Fact]
    public void No_layer_uses_one_above_it()
    {
        var between = Uses.Where(use => LayerOf(use.User) >= 0 && LayerOf(use.Used) >= 0).ToList();

        Assert.Empty(between.Where(use => LayerOf(use.Used) > LayerOf(use.User)).Select(Describe));
        Assert.All(
            Enumerable.Range(1, Layers.Length - 1),
            layer => Assert.Contains(between, use => LayerOf(use.User) == layer && LayerOf(use.Used) < layer));
    }

    /// <summary>Both keep the namespace that earlier releases gave them, so what they use tells them apart.</summary>
    [Fact]
    public void Contracts_use_no_layer_and_no_layer_uses_the_entry_points()
    {
        var contracts = Uses.Where(use => LayerOf(use.User) >= 0 && LayerOf(use.Used) < 0).Select(use => use.Used).ToHashSet();

        // What a contract uses is a contract too.
        for (var known = 0; known < contracts.Count;)
        {
            known = contracts.Count;
            contracts.UnionWith(
                [.. Uses.Where(use => contracts.Contains(use.User) && LayerOf(use.Used) < 0).Select(use => use.Used)]);
        }

        Assert.Contains(contracts, type => type.Name == nameof(ServerSettings));
        Assert.Empty(Uses.Where(use => contracts.Contains(use.User) && LayerOf(use.Used) >= 0).Select(Describe));
    }

    [Fact]
    public void Each_file_is_in_the_namespace_of_its_folder()
    {
        var server = Checkout.PathOf("processing-server");
        Assert.All(Directory.GetFiles(server, "*.cs", SearchOption.AllDirectories), file =>
        {
            var folder = Path.GetRelativePath(server, file).Split('/')[0];
            Assert.Contains(folder, (string[])["Contracts", .. Layers, "Hosting"]);
            var expected = Layers.Contains(folder) ? $@"namespace {Root}\.{folder}\b" : $"namespace {Root};";
            Assert.Matches(expected, File.ReadAllText(file));
        });
    }

    private static bool IsOurs(IType type) => type.FullName.StartsWith($"{Root}.", StringComparison.Ordinal);

    /// <summary>Negative for the root namespace.</summary>
    private static int LayerOf(IType type) =>
        Array.FindIndex(Layers, layer => type.FullName.StartsWith($"{Root}.{layer}.", StringComparison.Ordinal));

    private static string Describe((IType User, IType Used) use) => $"{use.User.FullName} uses {use.Used.FullName}";
}
