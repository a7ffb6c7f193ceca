"""The demo: the whole stack on this machine, with sample data."""

import json
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from socket import socket
from typing import Any

from portal.stack import StackError, roles
from portal.stack.folder import DataFolder, write_private
from portal.stack.runtime import clear_abandoned, runtime_folder
from portal.stack.servers import start_embedded
from portal.stack.supervisor import Supervisor

# A demo shows its passwords to every visitor, so it never listens anywhere else.
HOST = "127.0.0.1"
# Files are stamped by a coarse clock, and the demo must never read earlier than its start.
_FILE_TIME_SLACK = 0.02


def run_demo(folder: DataFolder, *, port: int, at: str | None) -> None:
    """Serve until a signal says to stop."""
    supervisor = Supervisor(folder)
    with supervisor.until_signalled(), folder.held():
        _refuse_foreign(folder)
        folder.demo_manifest.unlink(missing_ok=True)
        clear_abandoned(folder)
        with roles.listen(HOST, port) as listener:
            _prepare(folder)
            folder.write_public_url(f"http://{HOST}:{listener.getsockname()[1]}")
            with runtime_folder(folder), supervisor:
                _start(supervisor, folder, listener, at)
                with _announced(folder, folder.read_public_url()):
                    supervisor.watch()


def _start(supervisor: Supervisor, folder: DataFolder, listener: socket, at: str | None) -> None:
    print(f"Starting the demo in {folder.path} ...", file=sys.stderr)
    if at and folder.demo_accounts.exists():
        print("This demo keeps its own clock, so --at has no effect.", file=sys.stderr)
    start_embedded(supervisor, folder)
    seed_options = [f"--at={at}"] if at else []
    clock_before = folder.demo_clock.read_text()
    supervisor.run(roles.python(folder, "setup", "portal.stack.demo_setup", *seed_options))
    supervisor.start(
        # Threads, because each further process would cost about 100 MB.
        roles.web(folder, listener, "--workers=1", "--threads=4"),
        roles.worker(folder, "--pool=threads", "--concurrency=2"),
    )
    if folder.demo_clock.read_text() != clock_before:
        _restart_clock(folder)
    # Last, so that no sweep stamps anything before the clock is put back.
    supervisor.start(roles.beat(folder))


def _restart_clock(folder: DataFolder) -> None:
    """Give back the seconds that starting took, so that a new demo opens at its stated time."""
    elapsed = time.time() - folder.demo_clock.stat().st_mtime - _FILE_TIME_SLACK
    write_private(folder.demo_clock, f"{float(folder.demo_clock.read_text()) - elapsed:.6f}")


def _refuse_foreign(folder: DataFolder) -> None:
    if not folder.demo_clock.exists() and any(folder.path.iterdir()):
        raise StackError(
            f"{folder.path} is not empty and is not a demo's folder. Name another with --data."
        )


def _prepare(folder: DataFolder) -> None:
    # The clock comes first and in place: after a crash, any other file would look foreign.
    if not folder.demo_clock.exists() or not folder.demo_clock.read_text():
        folder.demo_clock.write_text("0")
        # A mounted volume may belong to someone else.
        with suppress(PermissionError):
            folder.path.chmod(0o700)
    folder.create_identity()


@contextmanager
def _announced(folder: DataFolder, url: str) -> Iterator[None]:
    manifest = {"url": url, **json.loads(folder.demo_accounts.read_bytes())}
    write_private(folder.demo_manifest, json.dumps(manifest, ensure_ascii=False, indent=2) + "\n")
    try:
        print(_welcome(folder, manifest), flush=True)
        yield
    finally:
        folder.demo_manifest.unlink(missing_ok=True)


def _welcome(folder: DataFolder, manifest: dict[str, Any]) -> str:
    rows = [("Role", "Username", "Password")]
    rows += [(role, user["username"], user["password"]) for role, user in manifest["users"].items()]
    return "\n".join(
        [
            f"\nTuoguan is serving at {manifest['url']}\n",
            *(f"  {role:<13} {username:<16} {password}" for role, username, password in rows),
            f"\nAPI tokens and one-time-code secrets are in {folder.demo_manifest}",
            "Ctrl-C stops everything.",
        ]
    )
