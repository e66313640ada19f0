"""Makes the stored databases of one release. scripts/store-release runs it beside a throw-away PostgreSQL."""

from __future__ import annotations

import gzip
import json
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from scenario import Lab, running, until

# These describe running processes, or are filled only where servers share a database.
MAY_BE_EMPTY = ("__EFMigrationsLock", "servers", "cluster_")


def make_footage(framewatch: str, folder: Path) -> None:
    """Two of the demo's painted clips, cut down. Valley loses packets, and Fjord freezes."""
    def painted(name: str) -> list[Path]:
        return list(folder.glob(f"demo/demo-clips/{name}-*.ts"))

    with running([framewatch, "demo", "--data", "demo", "--http-port", "0", "--grpc-port", "0"], folder):
        until(lambda: painted("Valley") and painted("Fjord"), "the demo's clips")
    for name, cut, target in ("Valley", "trim=8:12", "clean.ts"), ("Fjord", "trim=1:5", "Fjord.ts"):
        subprocess.run(
            ["ffmpeg", "-nostdin", "-v", "fatal", "-i", painted(name)[0], "-vf", f"{cut},setpts=PTS-STARTPTS,scale=192:108",
             "-t", "4", "-c:v", "mpeg2video", "-q:v", "2", "-c:a", "mp2", target], cwd=folder, check=True)
    subprocess.run([framewatch, "impair", "clean.ts", "Valley.ts", "--loss", "0.003"], cwd=folder, check=True)


def sqlite_file(data: Path) -> bytes:
    with closing(sqlite3.connect(data / "framewatch.db")) as db:
        tables = [name for name, in db.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        empty = [name for name in tables if not db.execute(f'SELECT 1 FROM "{name}"').fetchone()]
        if unfilled := [name for name in empty if not name.startswith(MAY_BE_EMPTY)]:
            sys.exit(f"scenario.py leaves these tables empty: {', '.join(unfilled)}")
    return (data / "framewatch.db").read_bytes()


def postgres_dump(connection: dict[str, str]) -> bytes:
    """Plain statements, without psql's own commands, so that the test needs no PostgreSQL client."""
    dump = subprocess.run(
        ["pg_dump", "--no-owner", "--column-inserts", "-h", connection["Host"], "-p", connection["Port"],
         "-U", connection["Username"], connection["Database"]],
        env={**os.environ, "PGPASSWORD": connection["Password"]}, stdout=subprocess.PIPE, check=True).stdout
    return b"".join(line for line in dump.splitlines(keepends=True) if not line.startswith((b"\\restrict", b"\\unrestrict")))


def main(framewatch: str, releases: Path) -> None:
    version = subprocess.run([framewatch, "--version"], stdout=subprocess.PIPE, text=True, check=True).stdout
    target = releases / version.strip().partition("+")[0]
    if target.exists():
        sys.exit(f"{target} exists, and a stored release never changes; raise Version in Directory.Build.props")
    postgres = dict(part.split("=", 1) for part in os.environ["FRAMEWATCH_TEST_POSTGRES"].split(";")) | {"Database": "stored"}
    files = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        make_footage(framewatch, folder)
        for engine, database in ("sqlite", ""), ("postgres", ";".join(f"{key}={value}" for key, value in postgres.items())):
            lab = Lab(framewatch, folder, database)
            lab.fill()
            files[f"{engine}.json.gz"] = json.dumps(lab.record(), indent=1).encode()
            if database:
                files["postgres.sql.gz"] = postgres_dump(postgres)
            else:
                files["sqlite.db.gz"] = sqlite_file(folder / "data")
            shutil.rmtree(folder / "data", ignore_errors=True)
    target.mkdir()
    for name, content in files.items():
        (target / name).write_bytes(gzip.compress(content, mtime=0))
    print(f"made {target}")


if __name__ == "__main__":
    main(os.path.abspath(sys.argv[1]), Path(__file__).parent)
