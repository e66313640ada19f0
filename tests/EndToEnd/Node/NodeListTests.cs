namespace Framewatch.EndToEndTests;

public sealed class NodeListTests
{
    public static TheoryData<string, string[]> Refused => new()
    {
        { "wrongly named", ["--channel=a/b=clip.ts"] },
        { "2 channels are named 'a'", ["--channel=a=one.ts", "--channel=a=two.ts"] },
        { "1001 channels are too many", [.. Enumerable.Range(0, 1001).Select(number => $"--channel={number}=clip.ts")] },
        { "the node's name is wrong", ["--channel=a=clip.ts", "--name=a,b"] },
        { "no channel is named", [] },
    };

    [Theory]
    [MemberData(nameof(Refused), DisableDiscoveryEnumeration = true)]
    public async Task A_list_is_refused_for_what_the_node_would_refuse(string cause, string[] flags)
    {
        await using var list = new ChildProcess(ChildProcess.Executable, ["node", "--list", .. flags]);

        Assert.Contains(cause, (await list.FinishAsync()).Expect(2).Errors);
    }

    [Fact]
    public async Task A_list_needs_no_server()
    {
        await using var list = new ChildProcess(ChildProcess.Executable, ["node", "--list", "--channel=a=clip.ts"]);

        Assert.StartsWith("a\t", (await list.FinishAsync()).Expect(0).Output, StringComparison.Ordinal);
    }
}
