using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Framewatch.EndToEndTests;

/// <summary>Multicast, inside a network namespace that has no way out.</summary>
public sealed class MulticastTests : IDisposable
{
    /// <summary>
    /// Two networks, and five senders on one port. Each probe runs while all the others have joined their groups, and
    /// the kernel ends every process with the script.
    /// </summary>
    private const string Script = """
        set -e; PATH=$PATH:/usr/sbin
        cd "$1"; framewatch=$2; shift 2
        ip link set lo up
        for net in 1 2; do
          ip link add tv$net type veth peer name far$net
          ip address add 10.$net.0.1/24 dev tv$net
          ip link set far$net up; ip link set tv$net up
        done
        ip address add 10.1.0.2/24 dev tv1
        send() {
          ffmpeg -nostdin -v error -re -stream_loop 100 -i clip.ts -c copy -metadata service_name=$1 -f mpegts \
            "udp://$2:5000?localaddr=$3&pkt_size=1316" &
        }
        send One 239.1.1.1 10.1.0.1
        send Two 239.1.1.2 10.1.0.1
        send Elsewhere 239.1.1.1 10.2.0.1
        send Main 232.1.1.1 10.1.0.1
        send Backup 232.1.1.1 10.1.0.2
        number=0; probes=
        for input in "$@"; do
          (until "$framewatch" probe "$input" --json --duration 2 >$number.json 2>$number.log; do
            grep -q 'no packet arrived' $number.log || break
          done) &
          probes="$probes $!"; number=$((number + 1))
        done
        wait $probes
        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [NamespaceFact]
    public async Task Groups_on_one_port_stay_apart_by_group_interface_and_source()
    {
        await Streams.EncodeAsync(folder["clip.ts"], 2, "mpeg2video", "mp2");
        (string Input, string Service)[] joins =
        [
            ("udp://@239.1.1.1:5000?interface=tv1", "One"),
            ("udp://239.1.1.2:5000?localaddr=10.1.0.1", "Two"),
            ("udp://239.1.1.1:5000?interface=10.2.0.1", "Elsewhere"),
            ("udp://10.1.0.1@232.1.1.1:5000?interface=tv1", "Main"),
            ("rtp://232.1.1.1:5000?sources=10.1.0.2&interface=tv1", "Backup"),
        ];
        string[] refused = ["udp://239.1.1.1:5000", "udp://239.1.1.1:5000?interface=tv3"];

        await using var run = new ChildProcess("unshare",
        [
            .. NamespaceFactAttribute.Isolation, "sh", "-c", Script, "sh", folder.Path, ChildProcess.Executable,
            .. joins.Select(join => join.Input), .. refused,
        ]);
        (await run.FinishAsync()).Expect(0);

        Assert.All(joins.Index(), join =>
        {
            Assert.Empty(File.ReadAllText(folder[$"{join.Index}.log"]));
            var report = JsonNode.Parse(File.ReadAllText(folder[$"{join.Index}.json"]))!;

            // A second sender's packets would break the counters.
            Assert.Equal((join.Item.Service, 0), ((string?)report["programs"]![0]!["name"], (int)report["continuity_errors"]!));
        });
        Assert.Contains("name an interface", File.ReadAllText(folder[$"{joins.Length}.log"]));
        Assert.Contains("tv1", File.ReadAllText(folder[$"{joins.Length + 1}.log"]));
    }
}

/// <summary>A test that needs a network namespace, which containers and some distributions forbid.</summary>
public sealed class NamespaceFactAttribute : FactAttribute
{
    internal static readonly string[] Isolation = ["--map-root-user", "--net", "--pid", "--kill-child"];

    public NamespaceFactAttribute()
    {
        var start =
            new ProcessStartInfo("env", ["unshare", .. Isolation, "sh", "-c", "PATH=$PATH:/usr/sbin; ip link add type veth"])
            {
                RedirectStandardError = true,
            };
        using var trial = Process.Start(start)!;
        var complaint = trial.StandardError.ReadToEnd();
        trial.WaitForExit();
        Skip = trial.ExitCode == 0 ? null : $"This machine gives no network namespace: {complaint}";
    }
}
