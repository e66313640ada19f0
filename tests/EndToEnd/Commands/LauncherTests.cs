namespace Framewatch.EndToEndTests;

public sealed class LauncherTests
{
    /// <summary>Stand-ins for the build tools count the builds. <c>scripts/test-install</c> runs the real ones.</summary>
    private const string Script = """
        set -e
        mkdir -p "$1/a checkout"/{scripts,cli,bin} && cd "$1/a checkout"
        cp "$0/framewatch" . && cp "$0/scripts/setup.sh" scripts && ln -s "$PWD/framewatch" bin/linked
        echo 'true' >bin/npm && cp bin/npm scripts/precompile
        cat >bin/dotnet <<'END'
        built=artifacts/bin/Framewatch.Cli/release
        [ "$1" != build ] || { mkdir -p $built && touch $built/framewatch.dll && echo >>builds; }
        END
        chmod +x bin/npm bin/dotnet scripts/precompile
        start() { PATH=$PWD/bin:$PATH bin/linked && echo "$1 $(wc -l <builds)"; }

        touch cli/a.cs cli/b.cs; start first
        start again
        mkdir cli/framewatch-data; touch cli/framewatch-data/results; start data
        touch -d '1 day ago' cli/a.cs; start older
        rm cli/b.cs; start deleted
        """;

    [Fact]
    public async Task It_builds_when_a_source_has_changed_in_any_way_and_only_then()
    {
        using var folder = new TempFolder();
        await using var shell = new ChildProcess("bash", ["-c", Script, Checkout.Root, folder.Path]);

        Assert.Equal("first 1\nagain 1\ndata 1\nolder 2\ndeleted 3\n", (await shell.FinishAsync()).Expect(0).Output);
    }
}
