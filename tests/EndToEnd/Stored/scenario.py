"""Uses a server as a lab would, until every table has rows, and then records what the API answers."""

from __future__ import annotations

import base64
import hashlib
import http.cookiejar
import http.server
import json
import os
import re
import socket
import subprocess
import threading
import time
import urllib.request
from contextlib import contextmanager
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any, Callable, Iterator

PASSWORD = "stored for later releases"
MASK = {"name": "clock", "x": 0.85, "y": 0.05, "width": 0.1, "height": 0.1}
PROFILE = {"alarms": {"freeze": {"yellow": 0.5, "red": 1.5}}, "masks": [MASK]}
SPECIFICATION = "segments:\n  red: 0%\nalarms:\n  freeze:\n    longest: 1s\n"
CURVES = "codec: h264\nwidth: 352\nheight: 288\ncurves:\n  - {name: Valley, c1: 0.1, c2: 0.3}\n"


def until(holds: Callable[[], Any], what: str) -> None:
    deadline = time.monotonic() + 120
    while not holds():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited two minutes for {what}")
        time.sleep(0.2)


@contextmanager
def running(command: list[str], folder: Path, **variables: str) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, cwd=folder, env={**os.environ, **variables}, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


class Client:
    def __init__(self, server: subprocess.Popen[str], token: str = "") -> None:
        assert server.stdout
        self.base = re.findall(r"http://\S+", server.stdout.readline())[0] + "api/v1/"
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}
        self.cookies = http.cookiejar.CookieJar()
        self.opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(self.cookies))

    def raw(self, method: str, path: str, body: Any = None) -> bytes:
        kind = "application/yaml" if isinstance(body, str) else "application/json"
        data = None if body is None else (body if isinstance(body, str) else json.dumps(body)).encode()
        with self.opener.open(urllib.request.Request(
                self.base + path, data, {**self.headers, "Content-Type": kind}, method=method)) as response:
            return bytes(response.read())

    def send(self, method: str, path: str, body: Any = None) -> Any:
        return json.loads(self.raw(method, path, body) or "null")

    def items(self, path: str) -> Any:
        return self.send("GET", path)["items"]


class Accepting(http.server.BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response(204)
        self.end_headers()

    def log_message(self, *_: Any) -> None:
        pass


class Lab:
    """`folder` holds Valley.ts and Fjord.ts, and gets the data folder `data`."""

    def __init__(self, framewatch: str, folder: Path, database: str) -> None:
        self.framewatch, self.folder = framewatch, folder
        self.started = datetime.now(timezone.utc)
        with socket.socket() as free:
            free.bind(("127.0.0.1", 0))
            self.port = free.getsockname()[1]
        self.server = [framewatch, "server", "--data", "data", "--database", database, "--http-port", "0"]
        self.server += ["--grpc-port", str(self.port)]
        self.secrets = {"password": PASSWORD, "webhook": "whsec_" + base64.b64encode(os.urandom(32)).decode()}

    def fill(self) -> None:
        receiver = http.server.HTTPServer(("127.0.0.1", 0), Accepting)
        threading.Thread(target=receiver.serve_forever, daemon=True).start()
        with self.serving() as api:
            self.set_up(api, f"http://127.0.0.1:{receiver.server_port}/alarms")
        node = [self.framewatch, "node", "--server", f"127.0.0.1:{self.port}", "--name", "rack-1"]
        node += ["--channel", "Valley=Valley.ts", "--channel", "Fjord=Fjord.ts", "--channel", "Absent=absent.ts"]
        # A node that waits for its server with little room leaves a gap.
        with running(node, self.folder, FRAMEWATCH_TOKEN=self.secrets["node"], FRAMEWATCH_BUFFER="1MiB") as sending:
            time.sleep(10)
            with self.serving() as api:
                self.watch(api)
                sending.terminate()
                sending.wait()
                until(lambda: not any(hook["pending"] for hook in api.items("webhooks")), "the webhook's messages")
        receiver.shutdown()

    def record(self) -> dict[str, Any]:
        with self.serving() as api:
            answers = {path: answer(path, api.raw("GET", path)) for path in self.paths(api)}
        return {"made_at": datetime.now(timezone.utc).isoformat(), "secrets": self.secrets, "answers": answers}

    @contextmanager
    def serving(self) -> Iterator[Client]:
        with running(self.server, self.folder, FRAMEWATCH_NAME="lab", FRAMEWATCH_LOG_LEVEL="warning",
                     FRAMEWATCH_EVIDENCE_BEFORE="0.4s", FRAMEWATCH_EVIDENCE_AFTER="0.4s") as server:
            yield Client(server, self.secrets.get("admin", ""))

    def set_up(self, api: Client, receiver: str) -> None:
        def token(name: str, role: str, **more: Any) -> str:
            return str(api.send("POST", "tokens", {"name": name, "role": role, **more})["token"])

        self.secrets["admin"] = token("scripts", "admin")
        api.headers = {"Authorization": f"Bearer {self.secrets['admin']}"}
        self.secrets["node"] = token("rack-1", "node", channels=["Valley", "Fjord", "Absent"])
        self.secrets["revoked"] = token("old wall", "viewer", expires_at=(self.started + timedelta(days=90)).isoformat())
        api.send("DELETE", "tokens/old%20wall")
        for role in "admin", "engineer":
            api.send("POST", "users", {"name": role, "role": role, "password": PASSWORD})
        api.send("PUT", "webhooks/pager", {"url": receiver, "secret": self.secrets["webhook"], "channels": ["Fjord"]})
        api.send("PUT", "profiles/strict", {"overrides": PROFILE})
        api.send("PUT", "channels/Fjord/settings", {"profile": "strict", "overrides": {"plms": {"red": 5000}}})
        api.send("PUT", "layouts/Wall%20%C3%A9", {"columns": 2, "tiles": [{"channel": "Valley", "large": True}]})
        api.send("PUT", "groups/Landscapes", {"channels": ["Valley", "Fjord"]})
        api.send("PUT", "specifications/release", SPECIFICATION)
        api.send("PUT", "prediction/curves/own", CURVES)

        api.headers = {}
        api.headers = {"X-Antiforgery-Token": api.send("GET", "session")["antiforgery_token"]}
        api.send("POST", "session", {"name": "engineer", "password": PASSWORD})
        self.secrets["cookies"] = "; ".join(f"{cookie.name}={cookie.value}" for cookie in api.cookies)

    def watch(self, api: Client) -> None:
        until(lambda: sum(bool(channel["frames_missed"]) for channel in api.items("channels")) == 2, "the gaps")
        request = {"channel": "Fjord", "duration_s": 6, "specification": "release", "tags": {"model": "A1", "firmware": "1.0"}}
        run = api.send("POST", "test-runs", request)["id"]
        api.send("POST", "marks", {"channel": "Fjord", "label": "Channel up"})
        until(lambda: api.send("GET", f"test-runs/{run}")["verdict"], "the test run")
        api.send("PUT", "baselines/first", {"run": run})
        alarm = api.items("alarms?kind=freeze")[0]["id"]
        api.send("POST", f"alarms/{alarm}/acknowledgement", {"comment": "Encoder restarted; 'naïve' \"quotes\", \\ and ☃"})

    def paths(self, api: Client) -> Iterator[str]:
        yield from ["channels", "alarms?limit=5000", "alarms.csv", "users", "tokens", "audit", "changes", "webhooks"]
        yield from ["webhooks/pager/deliveries", "layouts", "groups", "profiles", "prediction/curves", "specifications"]
        yield from ["specifications/release", "baselines", "test-runs", "test-statistics?by=model,firmware"]
        first, last = (f"{self.started + timedelta(minutes=minutes):%Y-%m-%dT%H:%M:%SZ}" for minutes in (-1, 10))
        for channel in "Valley", "Fjord", "Absent":
            yield f"channels/{channel}/settings"
            for part in "frames.csv", "segments", "gaps", "events", "transport/history":
                yield f"channels/{channel}/{part}?from={first}&to={last}"
            # The second is coarse enough to come from the roll-ups.
            for points in 5000, 10:
                yield f"channels/{channel}/history?from={first}&to={last}&points={points}&metrics=plm,cogacr,freeze"
        for alarm in api.items("alarms?channel=Fjord&kind=freeze"):
            yield from (f"alarms/{alarm['id']}/{part}" for part in ("evidence", "frame.y4m", "frame.png"))
            for picture in api.send("GET", f"alarms/{alarm['id']}/evidence")["clip"]:
                yield f"alarms/{alarm['id']}/clip/{picture['index']}.jpg"
        for run in api.items("test-runs"):
            yield from (f"test-runs/{run['id']}{part}" for part in ("", "/chart", "/frames.csv", "/report.html", "/junit.xml"))


def answer(path: str, body: bytes) -> dict[str, Any]:
    """What a later release must still answer. One that is drawn anew each time need only be there."""
    name = path.partition("?")[0]
    if name.endswith((".png", ".html", ".xml")):
        return {}
    if name.endswith((".jpg", ".y4m")) or name.startswith("specifications/"):
        return {"sha256": hashlib.sha256(body).hexdigest()}
    return {"csv": body.decode("utf-8-sig")} if name.endswith(".csv") else {"json": json.loads(body)}
