"""Sees to it that no process outlives its parent, be that the supervisor or one of its children.

On Linux the kernel signals each child when its parent dies. The next start also goes through a
record of the children, for those that are still stopping and for other systems.
"""

import ctypes
import json
import os
import signal
import sys
import time
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import psutil

from portal.stack.folder import write_private

PR_SET_PDEATHSIG = 1
PR_SET_CHILD_SUBREAPER = 36
GRACE_SECONDS = 10
POLL_SECONDS = 0.05


def die_with_parent(parent_pid: int, stop_signal: signal.Signals) -> None:
    """Call in a child just after the fork, and after any change of user."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, int(stop_signal))
    if os.getppid() != parent_pid:
        os._exit(1)


class Orphanage:
    """On Linux, makes this process the parent of whatever a dead child leaves running.

    Each of PostgreSQL's processes has a session of its own, so no signal to a group reaches it.
    One that is busy does not notice its parent's death, and keeps a new server from starting.
    """

    def __init__(self) -> None:
        # A shell that execs this process may have handed down children of its own.
        self._inherited = psutil.Process().children()
        if sys.platform == "linux":
            ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1)

    def clear(self, program_name: str, *, sparing: Collection[int]) -> None:
        """Kill the orphans that run this program, and collect any others that have ended."""
        for child in psutil.Process().children():
            if child.pid in sparing or child in self._inherited:
                continue
            with suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
                if not is_alive(child) or child.name() == program_name:
                    child.kill()
                    child.wait(GRACE_SECONDS)


def record(runtime: Path, name: str, pid: int, stop_signal: signal.Signals) -> None:
    with suppress(psutil.NoSuchProcess):
        entry = {"pid": pid, "born": psutil.Process(pid).create_time(), "signal": stop_signal}
        write_private(runtime / f"{name}.process", json.dumps(entry))


def stop_all(runtime: Path) -> None:
    survivors = []
    for path in runtime.glob("*.process"):
        entry = json.loads(path.read_text())
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(entry["pid"])
            # Pids are reused; a pid together with its time of birth is not.
            if process.create_time() == entry["born"]:
                survivors += [process, *process.children(recursive=True)]
                process.send_signal(entry["signal"])
    _wait_for(survivors)
    for process in survivors:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    _wait_for(survivors)


def is_alive(process: psutil.Process) -> bool:
    """A zombie counts as dead: in a container there may be nobody to collect it."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def _wait_for(processes: list[psutil.Process]) -> None:
    deadline = time.monotonic() + GRACE_SECONDS
    while any(map(is_alive, processes)) and time.monotonic() < deadline:
        time.sleep(POLL_SECONDS)
