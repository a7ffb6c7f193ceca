"""A throwaway installation under `tuoguan serve`, on a working morning whatever the real day."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import psutil
import psycopg

from benchmarks import BenchmarkError
from benchmarks.client import Client
from portal.stack import roles
from portal.stack.folder import DataFolder
from portal.stack.runtime import runtime_folder
from portal.stack.servers import start_embedded
from portal.stack.supervisor import Supervisor

# An hour after the founding, and hours before any cut-off.
MORNING = datetime.fromisoformat("2026-11-16T10:30+08:00")
_TIME_SHIFT = roles.IMPORT_ROOT / "tests" / "support" / "time_shift"
_SETTINGS = ("TUOGUAN_", "DJANGO_", "DATABASE_URL", "REDIS_URL")
_START_SECONDS = 180


@dataclass(frozen=True)
class Installation:
    folder: DataFolder
    server: psutil.Process
    clients: dict[str, Client]  # by username
    funds: list[str]
    payee: dict[str, str]  # on the register of every fund

    def connect(self) -> psycopg.Connection[tuple[Any, ...]]:
        return psycopg.connect(self.folder.database_url, autocommit=True)


@contextmanager
def serving(*, funds: int, history: int = 0) -> Iterator[Installation]:
    """With so many funds, and so many instructions paid on earlier days."""
    with TemporaryDirectory(prefix="tuoguan-bench-") as parent, _own_environment():
        folder = DataFolder(Path(parent).resolve() / "data")
        cast = _found(folder, funds, history)
        with _serve(folder) as server:
            url = folder.read_public_url()
            clients = {name: Client(url, **access) for name, access in cast["users"].items()}
            yield Installation(folder, server, clients, cast["funds"], cast["payee"])


def _own_environment() -> AbstractContextManager[object]:
    """It must never reach the servers, mail or bank folders of another installation."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(_SETTINGS)}
    return patch.dict(os.environ, kept, clear=True)


def _found(folder: DataFolder, funds: int, history: int) -> Any:
    """Nothing is measured yet, so these servers need not wait for the disk."""
    cast = folder.path.with_name("cast.json")
    with folder.held():
        folder.installation.write_text("BANK\n")
        folder.create_identity()
        with runtime_folder(folder), Supervisor(folder) as supervisor:
            start_embedded(supervisor, folder, durable=False)
            arguments = (str(funds), str(history), str(cast))
            program = roles.python(folder, "founding", "benchmarks.founding", *arguments)
            supervisor.run(replace(program, env={**program.env, "TUOGUAN_URL": "http://127.0.0.1"}))
    if history:
        os.sync()  # or the history would still be on its way to the disk during the measuring
    return json.loads(cast.read_bytes())


@contextmanager
def _serve(folder: DataFolder) -> Iterator[psutil.Process]:
    env = {
        **os.environ,
        "PYTHONPATH": str(_TIME_SHIFT),
        "TUOGUAN_IDLE_MINUTES": "600",  # its people logged in at the founding
        "TIME_SHIFT_SECONDS": str(MORNING.timestamp() - time.time()),
    }
    command = [sys.executable, "-m", "portal", "serve", f"--data={folder.path}", "--port=0"]
    log = folder.path.with_name("serve.log")
    with log.open("w") as out:
        process = subprocess.Popen(command, cwd=roles.IMPORT_ROOT, env=env, stdout=out, stderr=out)
    try:
        deadline = time.monotonic() + _START_SECONDS
        while "is serving at" not in log.read_text():
            if process.poll() is not None or time.monotonic() > deadline:
                raise BenchmarkError(f"The installation did not start:\n{log.read_text()}")
            time.sleep(0.05)
        yield psutil.Process(process.pid)
    finally:
        process.terminate()
        process.wait()
