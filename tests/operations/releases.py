"""What each release left in a database, kept so that every later version is tried on it.

To keep the present version's: .venv/bin/python -m tests.operations.releases
"""

import json
import subprocess
import tarfile
import tempfile
import tomllib
from pathlib import Path

import psycopg

from portal.stack.builds import postgres_client
from portal.stack.folder import DataFolder
from tests.packaging.helpers import embedded_environment
from tests.support.demo import ROOT, running_demo, wait_until

KEPT = Path(__file__).with_name("releases")
# A demo's keys guard nothing. The signing key is left out all the same: checking needs none.
_FROM_THE_FOLDER = [
    "files",
    "keys/encryption",
    "keys/audit-public.pem",
    "id",
    "demo-clock",
    "demo-accounts.json",
]
_FACTS = {
    "events": "SELECT hash FROM audit_event",
    "balances": "SELECT concat_ws(' ', number, book, frozen, reserved) FROM ledger_cashaccount",
    "instructions": "SELECT concat_ws(' ', number, state, amount) FROM instructions_instruction",
    "files": "SELECT sha256 FROM common_storedfile",
}


def facts(database):
    return {name: sorted(row for (row,) in database.execute(sql)) for name, sql in _FACTS.items()}


def keep():
    """The sample data goes through the real services, and so touches nearly every table."""
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    KEPT.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        folder = DataFolder(Path(scratch, "data"))
        with running_demo(folder.path, at="2026-11-16T09:30", env=embedded_environment()):
            _dump(folder)
        with tarfile.open(kept := KEPT / f"{version}.tar.xz", "w:xz", preset=9) as archive:
            for name in ("database.sql", "facts.json", *_FROM_THE_FOLDER):
                archive.add(folder.path / name, name, filter=_ownerless)
    print(f"Wrote {kept.relative_to(ROOT)}, {kept.stat().st_size:,} bytes.")


def _dump(folder):
    with psycopg.connect(folder.database_url, autocommit=True) as database:
        wait_until(lambda: database.execute("SELECT FROM audit_checkpoint").rowcount)
        database.execute("BEGIN ISOLATION LEVEL REPEATABLE READ")
        (snapshot,) = database.execute("SELECT pg_export_snapshot()").fetchone()
        options = [f"--snapshot={snapshot}", "--no-owner", f"--file={folder.path}/database.sql"]
        subprocess.run([postgres_client("pg_dump"), *options, folder.database_url], check=True)
        (folder.path / "facts.json").write_text(json.dumps(facts(database)))


def _ownerless(member):
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


if __name__ == "__main__":
    keep()
