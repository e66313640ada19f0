"""Runs a Compose file's commands as plain processes, each with its own address, name, variables and volumes.

This machine's programs stand in for the images.
"""

from __future__ import annotations

import graphlib
import itertools
import os
import re
import shlex
import signal
import subprocess
from pathlib import Path
from typing import Any

import yaml

from sandbox import ROOT, sh, until

NETWORK = "172.30.0"
SCRATCH = Path("/run/compose")
POSTGRES = os.environ["POSTGRES_PROGRAMS"]

# What the official images do before their command.
ENTRYPOINTS = {
    "postgres": ["sh", "-ec", """
        export PGDATA=/var/lib/postgresql/data
        if [ ! -s $PGDATA/PG_VERSION ]; then
          echo "$POSTGRES_PASSWORD" | initdb -U "$POSTGRES_USER" --pwfile=/dev/fd/0 -A scram-sha-256 -E UTF8
          echo 'host all all all scram-sha-256' >>$PGDATA/pg_hba.conf
          echo "CREATE DATABASE $POSTGRES_DB" | postgres --single postgres
        fi
        exec "$@" -c 'listen_addresses=*' -c unix_socket_directories=""", "sh"],
    "haproxy": ["haproxy", "-W", "-db", "-f", "/usr/local/etc/haproxy/haproxy.cfg"],
    "prom/prometheus": ["prometheus"],
    "": ["framewatch"],
}
VARIABLES = {
    "PATH": f"/opt/framewatch:{POSTGRES}:/usr/sbin:/usr/bin:/bin", "HOME": "/var/lib/framewatch",
    "FRAMEWATCH_DATA": "/var/lib/framewatch",
}


class Container:
    numbers = itertools.count(2)

    def __init__(self, service: str, settings: dict[str, Any]) -> None:
        number = next(self.numbers)
        self.service, self.settings, self.name, self.address = service, settings, f"{service}-{number}", f"{NETWORK}.{number}"
        self.image = settings.get("image", "").partition(":")[0]
        if settings.get("network_mode") == "host":
            sh(f"ip netns attach {self.name} {os.getpid()}")
            return
        sh(f"""ip netns add {self.name}
            ip link add veth{number} type veth peer name eth0 netns {self.name}
            ip link set veth{number} master compose up
            ip -n {self.name} address add {self.address}/24 dev eth0
            ip -n {self.name} link set eth0 up
            ip -n {self.name} link set lo up""")

    def start(self) -> None:
        command = self.settings.get("entrypoint", ENTRYPOINTS[self.image]) + self.settings.get("command", [])
        with open(SCRATCH / f"{self.name}.log", "w") as log:
            self.process = subprocess.Popen(self.inside(command), stdout=log, stderr=log)

    def inside(self, command: list[str]) -> list[str]:
        steps = [f"hostname {self.name}"]
        for volume in self.settings.get("volumes", []):
            source, target, *mode = volume.split(":")
            steps.append(f"mount --bind -o {''.join(mode) or 'rw'} {SCRATCH / source} {target}")
        variables = [f"{key}={value}" for key, value in (VARIABLES | self.settings.get("environment", {})).items()]
        user = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups", "--no-new-privs"]
        steps += ["cd /var/lib/framewatch", "exec " + shlex.join([*user, "env", "-i", *variables, *command])]
        return ["ip", "netns", "exec", self.name, "unshare", "--uts", "sh", "-ec", "\n".join(steps)]

    def run(self, *command: str) -> str:
        return subprocess.run(self.inside(list(command)), stdout=subprocess.PIPE, text=True, check=True).stdout.strip()

    def is_ready(self) -> bool:
        """Healthy, or for a service that runs once, done."""
        code = self.process.poll()
        if code is not None and (code != 0 or "healthcheck" in self.settings):
            raise RuntimeError(f"{self.name} ended with {code}")
        if "healthcheck" not in self.settings:
            return code == 0
        return subprocess.run(self.inside(self.settings["healthcheck"]["test"][1:]), capture_output=True).returncode == 0

    def stop(self) -> int:
        self.process.send_signal(signal.SIGINT if self.image == "postgres" else signal.SIGTERM)
        return self.process.wait(int(self.settings.get("stop_grace_period", "10s")[:-1]))


def read(path: str, variables: dict[str, str]) -> Any:
    def value(match: re.Match[str]) -> str:
        return "$" if match[0] == "$$" else variables[match[1]] if match[2] == "?" else variables.get(match[1], match[3])

    return yaml.safe_load(re.sub(r"\$\$|\$\{(\w+):([?-])([^}]*)\}", value, (ROOT / path).read_text()))


class Compose:
    def __init__(self, variables: dict[str, str]) -> None:
        file = read("docker-compose.yml", variables)
        self.services: dict[str, Any] = file["services"]
        self.running: list[Container] = []
        sh(f"""install -d -o nobody -m 700 {' '.join(str(SCRATCH / volume) for volume in file['volumes'])}
            ln -s /opt/framewatch/deploy {SCRATCH}
            mkdir -p /var/lib/framewatch /var/lib/framewatch-access /var/lib/postgresql/data /usr/local/etc/haproxy
            mkdir -p /etc/prometheus /etc/framewatch
            touch /usr/local/etc/haproxy/haproxy.cfg /etc/prometheus/prometheus.yml /etc/prometheus/alerts.yml
            touch /etc/framewatch/node.yaml {SCRATCH}/hosts
            ip link add compose up type bridge
            ip address add {NETWORK}.1/24 dev compose
            rm -f /etc/resolv.conf; echo nameserver {NETWORK}.1 >/etc/resolv.conf""")
        self.names = subprocess.Popen(["dnsmasq", "-k", "-C", "/dev/null", "--no-resolv", "--no-hosts", "--local=//",
                                       f"--addn-hosts={SCRATCH}/hosts", "--pid-file"])

    def of(self, service: str) -> list[Container]:
        return [container for container in self.running if container.service == service]

    def up(self) -> None:
        needs = {name: service.get("depends_on", {}) for name, service in self.services.items()}
        for name in graphlib.TopologicalSorter(needs).static_order():
            self.scale(name, self.services[name].get("deploy", {}).get("replicas", 1))

    def scale(self, service: str, count: int) -> None:
        added = [Container(service, self.services[service]) for _ in range(count - len(self.of(service)))]
        self.running += added
        for container in added:
            container.start()
        self.publish_names()
        for container in added:
            until(f"{container.name} is ready", container.is_ready)

    def stop(self, container: Container) -> int:
        code = container.stop()
        self.running.remove(container)
        self.publish_names()
        return code

    def down(self) -> None:
        for container in self.running[::-1]:
            self.stop(container)

    def publish_names(self) -> None:
        (SCRATCH / "hosts").write_text("".join(f"{one.address} {one.service} {one.name}\n" for one in self.running))
        self.names.send_signal(signal.SIGHUP)
