"""Takes docker-compose.yml through a start, a scale-up, the stop of a server, a back-up, a restore and a second start."""

from __future__ import annotations

import secrets
import subprocess
from typing import Any

from containers import SCRATCH, Compose, Container
from sandbox import items, sh, until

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
    outside = start_outside_node(compose)
    flowing(7, "a node outside sends through the front")
    assert compose.stop(compose.of("server")[0]) == 0
    flowing(7, "every channel goes on without the first server")
    assert not any(channel["frames_missed"] for channel in get("channels")), get("channels")
    print("alarms:", sorted({f"{alarm['channel']}: {alarm['kind']}" for alarm in get("alarms")}))
    outside.terminate()
    outside.wait()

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
