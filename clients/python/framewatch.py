"""A client for testing set-top boxes with Framewatch. It needs Python 3.9, and nothing else: copy it beside your tests.

    lab = Framewatch("https://probe1:7080")
    lab.test("Box 3", 60, reference="Golden", tags={"firmware": "2.1"}).require_pass()

    mark = lab.mark("Box 3", "channel up")
    remote.press("CH+")
    print(mark.wait("stable", after_break=True).seconds)
"""

from __future__ import annotations

import hashlib
import http.client
import ipaddress
import json
import os
import ssl
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, Literal, Mapping, Optional, Union
from urllib.parse import SplitResult, quote, urlencode, urlsplit

FilePath = Union[str, "os.PathLike[str]"]
Sight = Literal["motion", "black", "stable", "still"]

LONGEST_RUN = 4 * 3600
POLL_SECONDS = 0.5
RESTART_SECONDS = 60.0


class FramewatchError(Exception):
    """The request was wrong or was refused. The message names the cause."""


class RigError(FramewatchError):
    """The rig could not measure: the server or the node is away, or frames were missed. It says nothing of the box."""


class Unreachable(RigError):
    """The server did not answer, or could not for now."""


class BoxFailed(AssertionError):
    """The box did not do what was asked of it."""


@dataclass(frozen=True)
class Timing:
    """The time from a mark to the capture of the first frame that showed what was waited for."""

    seconds: float
    frame: Optional[int]
    """None where the box gave no signal at all."""


class Framewatch:
    """One server. What is not given comes from FRAMEWATCH_URL, _TOKEN, _TOKEN_FILE and _FINGERPRINT."""

    def __init__(self, url: Optional[str] = None, token: Optional[str] = None, fingerprint: Optional[str] = None) -> None:
        self.url = (url or os.environ.get("FRAMEWATCH_URL") or "http://127.0.0.1:7080").rstrip("/")
        self._address = _parse_address(self.url)
        self._token = (token or os.environ.get("FRAMEWATCH_TOKEN") or _token_from_file()).strip()
        pins = (fingerprint or os.environ.get("FRAMEWATCH_FINGERPRINT") or "").lower().split(",")
        self._fingerprints = {pin.strip().removeprefix("sha256:").replace(":", "") for pin in pins if pin.strip()}
        if not (self._token.isascii() and self._token.isprintable()):
            raise FramewatchError("the token holds characters that no token has")
        if self._address.scheme == "http" and self._fingerprints:
            raise FramewatchError("a fingerprint needs an https:// address")
        if self._address.scheme == "http" and self._token and not _is_loopback(self._address.hostname or ""):
            raise FramewatchError("a token is sent to another machine only over https://")

    def start(
        self,
        channel: str,
        duration: float,
        *,
        name: Optional[str] = None,
        reference: Optional[str] = None,
        baseline: Optional[str] = None,
        specification: Optional[str] = None,
        specification_yaml: Optional[str] = None,
        tags: Optional[Mapping[str, object]] = None,
    ) -> Run:
        """Starts a run of `duration` seconds. `specification` names a stored one."""
        request = {
            "channel": channel,
            "duration_s": duration,
            "name": name,
            "reference": reference,
            "baseline": baseline,
            "specification": specification,
            "specification_yaml": specification_yaml,
            "tags": {key: str(value) for key, value in (tags or {}).items()},
        }
        return Run(self, self.call("POST", "test-runs", request))

    def test(self, channel: str, duration: float, **options: Any) -> Run:
        """Starts a run as `start` does, and waits for its verdict."""
        return self.start(channel, duration, **options).wait()

    @contextmanager
    def watching(self, channel: str, **options: Any) -> Iterator[Run]:
        """A run that lasts as long as the `with` block, and has its verdict after it. An exception cancels it."""
        run = self.start(channel, options.pop("duration", LONGEST_RUN), **options)
        try:
            yield run
        except BaseException:
            try:
                run.cancel()
            except FramewatchError:
                pass  # The first exception says more.
            raise
        run.stop().wait()

    def mark(self, channel: str, label: str = "mark") -> Mark:
        """Marks this moment; press the key next. A run counts recovery from marks labelled `errors_end`."""
        return Mark(self, self.call("POST", "marks", {"channel": channel, "label": label})["id"])

    def alarms(self, **filters: object) -> Iterator[dict[str, Any]]:
        """Newest first. The filters are the API's, with `from_` for `from`: `lab.alarms(channel="Box 3", open=True)`."""
        return self._items("alarms", filters)

    def incidents(self, **filters: object) -> Iterator[dict[str, Any]]:
        """Alarms that describe one event, as one item each. The filters are those of `alarms`."""
        return self._items("incidents", filters)

    def notes(self, **filters: object) -> Iterator[dict[str, Any]]:
        """Thresholds that were passed where the programme explains it, each with its `reason`."""
        return self._items("notes", filters)

    def acknowledge(self, incident: Mapping[str, Any], comment: Optional[str] = None) -> None:
        """Acknowledges an item of `incidents` as it was seen. One that has turned red since still asks."""
        self.call("POST", f"incidents/{incident['id']}/acknowledgement", {"comment": comment, "severity": incident["severity"]})

    def import_specification(self, name: str, file: FilePath, *, replace: bool = True) -> None:
        """Stores a YAML file under a name. With `replace=False`, a name that is in use raises FramewatchError."""
        self.fetch("PUT", _document("specifications", name, replace), Path(file).read_bytes(), "application/yaml")

    def call(self, method: str, path: str, body: object = None, timeout: float = 30) -> Any:
        """Any route under /api/v1, with JSON both ways."""
        answer = self.fetch(method, path, None if body is None else json.dumps(body).encode(), timeout=timeout)
        try:
            return json.loads(answer) if answer else None
        except ValueError:
            raise FramewatchError(f"{self.url} is not Framewatch's API") from None

    def fetch(
        self, method: str, path: str, body: Optional[bytes] = None, kind: str = "application/json", timeout: float = 30
    ) -> bytes:
        """Any route under /api/v1, with bytes both ways."""
        headers = {"Content-Type": kind, **({"Authorization": f"Bearer {self._token}"} if self._token else {})}
        connection = self._connection(timeout)
        try:
            connection.connect()
            self._check_certificate(connection)
            connection.request(method, quote(f"{self._address.path}/api/v1/{path}", safe="/?&=%+"), body, headers)
            response = connection.getresponse()
            answer = response.read()
        except ssl.SSLCertVerificationError as error:
            raise FramewatchError(f"the certificate of {self.url} is not trusted: {error.verify_message}") from None
        except (OSError, http.client.HTTPException) as error:
            raise Unreachable(f"cannot reach the server at {self.url}: {error}") from None
        finally:
            connection.close()
        if response.status < 300:
            return answer
        try:
            detail = str(json.loads(answer)["detail"])
        except (ValueError, KeyError, TypeError):
            detail = f"{self.url} answered {response.status}; is it the address of Framewatch's page?"
        raise Unreachable(detail) if response.status >= 500 or response.status == 429 else FramewatchError(detail)

    def _items(self, route: str, filters: Mapping[str, object]) -> Iterator[dict[str, Any]]:
        query = {key.rstrip("_"): value for key, value in filters.items() if value is not None}
        while True:
            page = self.call("GET", f"{route}?{urlencode(query)}")
            yield from page["items"]
            if page["next_cursor"] is None:
                return
            query["cursor"] = page["next_cursor"]

    def _connection(self, timeout: float) -> http.client.HTTPConnection:
        if self._address.scheme == "http":
            return http.client.HTTPConnection(self._address.netloc, timeout=timeout)
        context = ssl.create_default_context()
        if self._fingerprints:
            # The fingerprint takes the place of the chain, and is checked before anything is sent.
            context.check_hostname = False
            context.verify_mode = ssl.CERT_NONE
        return http.client.HTTPSConnection(self._address.netloc, timeout=timeout, context=context)

    def _check_certificate(self, connection: http.client.HTTPConnection) -> None:
        if self._fingerprints:
            certificate = connection.sock.getpeercert(binary_form=True) if isinstance(connection.sock, ssl.SSLSocket) else None
            found = hashlib.sha256(certificate or b"").hexdigest()
            if found not in self._fingerprints:
                raise FramewatchError(f"the server's certificate has another fingerprint: sha256:{found}")

    def _persist(self, method: str, path: str, patience: float, body: object = None, timeout: float = 30) -> Any:
        """A call that is safe to repeat, tried again through a restart of the server."""
        deadline = time.monotonic() + patience
        while True:
            try:
                return self.call(method, path, body, timeout)
            except Unreachable:
                if time.monotonic() > deadline:
                    raise
                time.sleep(POLL_SECONDS)


class Run:
    """A test run. `data` is the run as the API last gave it."""

    def __init__(self, lab: Framewatch, data: dict[str, Any]) -> None:
        self.data = data
        self._lab = lab
        self._path = f"test-runs/{data['id']}"
        self._started = time.monotonic()

    @property
    def verdict(self) -> Optional[Literal["passed", "failed", "error"]]:
        """None while it runs."""
        verdict: Optional[Literal["passed", "failed", "error"]] = self.data["verdict"]
        return verdict

    @property
    def url(self) -> str:
        """The run on the server's page."""
        return f"{self._lab.url}/tests/{self.data['id']}"

    def wait(self) -> Run:
        """Waits for the verdict, also through a restart of the server."""
        while self.verdict is None:
            time.sleep(POLL_SECONDS)
            left = max(0.0, self._started + self.data["duration_s"] - time.monotonic())
            self.data = self._lab._persist("GET", self._path, left + RESTART_SECONDS)
        return self

    def stop(self) -> Run:
        """Ends the window now. It is judged as far as it got."""
        self.data = self._lab._persist("POST", f"{self._path}/stop", RESTART_SECONDS)
        return self

    def cancel(self) -> None:
        """Ends it with the verdict `error`."""
        self.data = self._lab.call("POST", f"{self._path}/cancel")

    def require_pass(self) -> None:
        """Waits for the verdict. Raises BoxFailed if it is `failed`, and RigError if it is `error`."""
        if self.wait().verdict != "passed":
            checks = [check for check in self.data["findings"]["checks"] if check["verdict"] != "passed"]
            text = "\n".join([*(f"{check['name']}: {check['detail']}" for check in checks), self.url])
            raise BoxFailed(text) if self.verdict == "failed" else RigError(text)

    def save_report(self, file: FilePath) -> None:
        """Writes the report: one HTML file, with charts and pictures."""
        Path(file).write_bytes(self._lab.fetch("GET", f"{self.wait()._path}/report.html"))

    def save_junit(self, file: FilePath) -> None:
        Path(file).write_bytes(self._lab.fetch("GET", f"{self.wait()._path}/junit.xml"))

    def save_as_baseline(self, name: str, *, replace: bool = True) -> None:
        """With `replace=False`, a name that is in use raises FramewatchError."""
        self._lab.call("PUT", _document("baselines", name, replace), {"run": self.wait().data["id"]})


@dataclass(frozen=True)
class Mark:
    """A moment on a channel. Waits go by the stored frames, so they may come late, and in any order."""

    lab: Framewatch
    id: str

    def wait(self, sight: Sight, timeout: float = 10, *, hold: Optional[float] = None, after_break: bool = False) -> Timing:
        """Times the picture from the mark. Raises BoxFailed after `timeout`, and RigError if frames were missed.

        `hold` is how long it must last. With `after_break` it counts only once the picture has stopped or broken, as it
        does between two channels.
        """
        request = {"for": sight, "timeout_s": timeout, "hold_s": hold, "after_break": after_break}
        answer = self.lab._persist("POST", f"marks/{self.id}/wait", RESTART_SECONDS, request, timeout + (hold or 0) + 120)
        if answer["outcome"] != "seen":
            raise BoxFailed(answer["detail"]) if answer["outcome"] == "timeout" else RigError(answer["detail"])
        return Timing(answer["seconds"], answer["frame"])


def _document(kind: str, name: str, replace: bool) -> str:
    return f"{kind}/{quote(name, safe='')}{'' if replace else '?version=0'}"


def _parse_address(url: str) -> SplitResult:
    try:
        address = urlsplit(url)
        if address.scheme in ("http", "https") and address.hostname and address.port != 0 and not address.username:
            return address
    except ValueError:
        pass  # The port is no number, or a bracket is not closed.
    raise FramewatchError("the address must be that of the page, such as http://localhost:7080")


def _token_from_file() -> str:
    path = os.environ.get("FRAMEWATCH_TOKEN_FILE")
    try:
        return Path(path).read_text(encoding="utf-8-sig") if path else ""
    except (OSError, UnicodeError) as error:
        raise FramewatchError(f"cannot read FRAMEWATCH_TOKEN_FILE: {error}") from None


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
