using Xunit.Abstractions;

// Many tests mostly wait for pictures to play in real time, so more run at once than a small machine has cores.
[assembly: CollectionBehavior(MaxParallelThreads = 3)]
[assembly: TestCollectionOrderer("Framewatch.EndToEndTests.LongestFirst", "Framewatch.EndToEndTests")]

namespace Framewatch.EndToEndTests;

/// <summary>The fault suite and the browser's tests each run in one long line, which must not begin last.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderByDescending(collection => collection.DisplayName == nameof(Chromium)
            || collection.DisplayName.EndsWith(nameof(FaultTests), StringComparison.Ordinal));
}
