"""What both trials share. They run inside namespaces that scripts/test-deployment has made, and change nothing outside."""

from __future__ import annotations

import json
import ssl
import subprocess
import time
import urllib.request
from pathlib import Path
from typing import Any, Callable

ROOT = Path(__file__).parents[2]


def sh(command: str) -> str:
    return subprocess.run(["sh", "-ec", command], cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout


def until(what: str, holds: Callable[[], Any], seconds: int = 180) -> None:
    deadline, problem = time.monotonic() + seconds, ""
    while time.monotonic() < deadline:
        try:
            if holds():
                print(f"ok: {what}", flush=True)
                return
        except OSError as error:
            problem = f": {error}"
        time.sleep(1)
    raise TimeoutError(f"waited {seconds} s until {what}{problem}")


def items(url: str, token: str = "", certificate: Path | None = None) -> Any:
    trust = ssl.create_default_context(cafile=certificate)
    trust.check_hostname = False
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=trust))
    request = urllib.request.Request(url, headers={"Authorization": f"Bearer {token}"} if token else {})
    with opener.open(request, timeout=10) as got:
        return json.load(got)["items"]
