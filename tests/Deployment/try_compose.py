"""Takes docker-compose.yml through a start, a scale-up, the stop of a server, a back-up, a restore and a second start.

Prometheus must find every server, and the example of a real node must receive multicast.
"""

from __future__ import annotations

import json
import secrets
import subprocess
from typing import Any

from containers import NETWORK, SCRATCH, Compose, Container, read
from sandbox import ROOT, items, sh, until

OUTSIDE = "172.31.0"


def start_outside_node(compose: Compose) -> subprocess.Popen[bytes]:
    """It reaches the front and nothing else, like a node on another machine."""
    front, server = compose.of("front")[0], compose.of("server")[0]
    sh(f"""ip netns add outside
        ip -n outside link add eth0 type veth peer name eth1 netns {front.name}
        ip -n {front.name} address add {OUTSIDE}.1/24 dev eth1
        ip -n {front.name} link set eth1 up
        ip netns exec {front.name} sysctl -qw net.ipv4.ip_forward=0
        ip -n outside address add {OUTSIDE}.2/24 dev eth0
        ip -n outside link set eth0 up
        ip -n outside route add default via {OUTSIDE}.1""")
    with open(SCRATCH / "outside.log", "w") as log:
        return subprocess.Popen(
            ["ip", "netns", "exec", "outside", "/opt/framewatch/framewatch", "node", "--server", f"https://{OUTSIDE}.1:7081",
             "--token", server.run("framewatch", "token", "create", "--role", "node", "--name", "outside"),
             "--fingerprint", (SCRATCH / "demo-access/fingerprint").read_text(),
             *(f"--channel=Outside {number}=lavfi:testsrc2=s=160x90:r=25" for number in range(3))], stderr=log)


def start_real_node(compose: Compose) -> tuple[Container, subprocess.Popen[bytes]]:
    """A generated picture stands in for the grabber, so that no device of this machine is opened."""
    file = read("deploy/docker/node/compose.yml", {
        "FRAMEWATCH_SERVERS": f"https://{compose.of('front')[0].address}:7081",
        "FRAMEWATCH_TOKEN": compose.of("server")[0].run("framewatch", "token", "create", "--role", "node", "--name", "real"),
        "FRAMEWATCH_FINGERPRINT": (SCRATCH / "demo-access/fingerprint").read_text().strip(),
    })
    sh(f"install -d -o nobody -m 700 {SCRATCH}/spool; ip route add 224.0.0.0/4 dev compose")
    channels = (ROOT / "deploy/docker/node/node.yaml").read_text()
    (SCRATCH / "node.yaml").write_text(channels)
    node = Container("node", file["services"]["node"])
    assert "Box 1\t" in node.run("framewatch", *node.settings["command"], "--list")
    (SCRATCH / "node.yaml").write_text(
        channels.replace("v4l2:/dev/video0", "lavfi:testsrc2=s=160x90").replace("sound: alsa:hw:1", ""))
    node.start()
    return node, subprocess.Popen(
        ["ffmpeg", "-v", "error", "-re", "-f", "lavfi", "-i", "testsrc2=s=160x90", "-f", "mpegts",
         f"udp://239.1.1.1:5000?pkt_size=1316&localaddr={NETWORK}.1"])


def query(compose: Compose, expression: str) -> int:
    """How many series Prometheus has for it."""
    ask = ["promtool", "query", "instant", "--format=json", "http://127.0.0.1:9090", expression]
    return len(json.loads(compose.of("prometheus")[0].run(*ask)))


def main() -> None:
    compose = Compose({"DATABASE_PASSWORD": secrets.token_hex(), "ADMIN_PASSWORD": secrets.token_hex()})
    compose.up()
    token = compose.of("server")[0].run("framewatch", "token", "create", "--role", "viewer", "--name", "trial")

    def get(path: str) -> Any:
        front = compose.of("front")[0].address
        return items(f"https://{front}:7080/api/v1/{path}", token, SCRATCH / "server/tls/certificate.pem")

    def flowing(count: int, what: str) -> None:
        before = {channel["name"]: channel["frames_analyzed"] for channel in get("channels")}
        until(what, lambda: count == sum(
            channel["connected"] and channel["frames_analyzed"] > before.get(channel["name"], 0) + 100
            for channel in get("channels")))

    flowing(4, "the demo's channels are analysed")
    until("both servers carry some", lambda: len({channel["server"] for channel in get("channels")}) == 2)
    until("both faults raise alarms", lambda: {"black", "blur"} <= {alarm["kind"] for alarm in get("alarms")})
    compose.scale("server", 3)
    until("the third server carries a channel", lambda: len({channel["server"] for channel in get("channels")}) == 3)
    until("Prometheus scrapes each server", lambda: query(compose, 'up{job="framewatch"} == 1') == 3)
    until("and has every channel", lambda: query(compose, "max by (channel) (framewatch_channel_connected) == 1") == 4)
    outside = start_outside_node(compose)
    flowing(7, "a node outside sends through the front")
    assert compose.stop(compose.of("server")[0]) == 0
    flowing(7, "every channel goes on without the first server")
    assert not any(channel["frames_missed"] for channel in get("channels")), get("channels")
    print("alarms:", sorted({f"{alarm['channel']}: {alarm['kind']}" for alarm in get("alarms")}))
    outside.terminate()
    outside.wait()

    node, multicast = start_real_node(compose)
    flowing(6, "the example of a real node sends its grabber's stand-in and its multicast")
    assert node.stop() == 0
    multicast.terminate()
    multicast.wait()

    print(compose.of("server")[0].run("framewatch", "backup", "backup.zip"))
    for container in compose.of("demo-node") + compose.of("server"):
        assert compose.stop(container) == 0
    print(Container("server", compose.services["server"]).run("framewatch", "restore", "backup.zip", "--force"))
    compose.down()
    compose.up()
    flowing(4, "the restored installation goes on")
    compose.down()


if __name__ == "__main__":
    try:
        main()
    except Exception:
        print(sh(f"tail -n 15 {SCRATCH}/*.log"))
        raise
