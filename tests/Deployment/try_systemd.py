"""Installs the units as the manual says, has systemd verify them, and runs their commands as their users."""

from __future__ import annotations

import re
import shlex
import subprocess
from pathlib import Path

from sandbox import ROOT, items, sh, until

UNITS = Path("/etc/systemd/system")


def commands(unit: str) -> list[list[str]]:
    lines = [line.partition("=") for line in (UNITS / unit).read_text().splitlines()]
    settings = {key: value for key, _, value in lines}
    user = settings["User"]
    for folder in settings["StateDirectory"].split():
        sh(f"install -d -o {user} -g {user} -m {settings['StateDirectoryMode']} /var/lib/{folder}")
    start = ["setpriv", f"--reuid={user}", f"--regid={user}", "--init-groups", "--no-new-privs", "env", "-i", "-C", "/"]
    return [start + shlex.split(value) for key, _, value in lines if key == "ExecStart"]


def main() -> None:
    manual = (ROOT / "docs/deployment.md").read_text()
    sh(re.findall(r"```sh\n(cd /opt/framewatch\n.*?)```", manual, re.DOTALL)[0].replace("sudo ", ""))
    complaints = sh(f"systemd-analyze verify --man=no {UNITS}/framewatch-*.service {UNITS}/framewatch-*.timer 2>&1")
    assert "framewatch" not in complaints, complaints
    print("ok: systemd-analyze verify")

    Path("/etc/framewatch/node.yaml").write_text('servers: [localhost]\nchannels: {Trial: "lavfi:testsrc2=s=160x90"}\n')
    running = [subprocess.Popen(commands(f"framewatch-{name}.service")[0]) for name in ("server", "node")]
    until("the node's frames are stored", lambda: any(
        channel["frames_analyzed"] > 50 for channel in items("http://127.0.0.1:7080/api/v1/channels")))
    backup = commands("framewatch-backup.service")
    sh("touch -d '8 days ago' /var/lib/framewatch-backups/framewatch-old.zip")
    for command in backup:
        subprocess.run(command, check=True)
    assert re.fullmatch(r"framewatch-[\d-]+\.zip\n", sh("ls /var/lib/framewatch-backups"))
    for process in running[::-1]:
        process.terminate()
        assert process.wait(30) == 0
    print("ok: the back-up replaced the old one, and both services stopped cleanly")


if __name__ == "__main__":
    main()
