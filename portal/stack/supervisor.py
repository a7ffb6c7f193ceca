"""Starts programs, restarts those that die, and stops them all."""

import signal
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn, Self

from portal.stack import StackError
from portal.stack.folder import DataFolder
from portal.stack.orphans import Orphanage
from portal.stack.process import Process, Program

POLL_SECONDS = 0.05
READY_SECONDS = 60
STOP_SECONDS = 8
# A program that dies this often within the window will not be cured by another restart.
MAX_DEATHS = 5
DEATH_WINDOW_SECONDS = 60
RESTART_PAUSE_SECONDS = 0.5


class _StopRequested(Exception):
    pass


class Supervisor:
    """A context manager: on leaving it, no process that it started is left."""

    def __init__(self, folder: DataFolder) -> None:
        self._folder = folder
        self._services: dict[str, Process] = {}
        self._job: Process | None = None
        self._deaths: defaultdict[str, list[float]] = defaultdict(list)
        self._stop_requested = False
        self._orphanage: Orphanage | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        processes = self._processes
        _stop([process for process in processes if not process.program.is_server])
        _stop([process for process in processes if process.program.is_server])
        for process in processes:
            self._clear_orphans_of(process)

    @property
    def _processes(self) -> list[Process]:
        return [*self._services.values(), *([self._job] if self._job else [])]

    @contextmanager
    def until_signalled(self) -> Iterator[None]:
        """End the block quietly at its next wait after SIGINT, SIGTERM or SIGHUP.

        The handler only sets a flag, so no signal can fall between the start of a process and
        its registration, and a second one cannot cut the clean-up short.

        Signals and orphans belong to a whole process, so only one that is there to supervise
        takes them over.
        """

        def request_stop(*_arguments: object) -> None:
            self._stop_requested = True

        signal.signal(signal.SIGINT, request_stop)
        signal.signal(signal.SIGTERM, request_stop)
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as it is under nohup
            signal.signal(signal.SIGHUP, request_stop)
        self._orphanage = Orphanage()
        with suppress(_StopRequested):
            yield

    def run(self, program: Program) -> None:
        """Run a program to its end, which must be a success."""
        job = self._job = Process(program, self._folder)
        self._wait_until(lambda: job.exit_status is not None)
        if job.exit_status != 0:
            raise StackError(f"{program.name} failed:\n{job.last_words()}")

    def start(self, *programs: Program) -> None:
        """Start services side by side, and wait until all are ready."""
        for program in programs:
            self._services[program.name] = Process(program, self._folder)
        for program in programs:
            if not self._wait_until(program.is_ready, READY_SECONDS):
                words = self._services[program.name].last_words()
                raise StackError(f"{program.name} was not ready in {READY_SECONDS} s:\n{words}")

    def watch(self) -> NoReturn:
        while True:
            self._tend()

    def _wait_until(self, condition: Callable[[], bool], seconds: float = float("inf")) -> bool:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            self._tend()
            if condition():
                return True
        return False

    def _tend(self) -> None:
        time.sleep(POLL_SECONDS)
        if self._stop_requested:
            raise _StopRequested
        for name, process in self._services.items():
            if process.exit_status is not None:
                self._services[name] = self._restart(process)

    def _restart(self, dead: Process) -> Process:
        name, now = dead.program.name, time.monotonic()
        recent = [at for at in self._deaths[name] if now - at < DEATH_WINDOW_SECONDS]
        self._deaths[name] = [*recent, now]
        if len(self._deaths[name]) >= MAX_DEATHS:
            raise StackError(f"{name} keeps dying, so everything stops.\n{dead.last_words()}")
        print(f"{name} ended with status {dead.exit_status}; restarting it.", file=sys.stderr)
        time.sleep(RESTART_PAUSE_SECONDS)
        self._clear_orphans_of(dead)
        return Process(dead.program, self._folder)

    def _clear_orphans_of(self, dead: Process) -> None:
        if self._orphanage:
            own = {process.pid for process in self._processes}
            self._orphanage.clear(dead.program.executable_name, sparing=own)


def _stop(processes: list[Process]) -> None:
    for process in processes:
        process.ask_to_stop()
    deadline = time.monotonic() + STOP_SECONDS
    for process in processes:
        process.wait_or_kill(max(deadline - time.monotonic(), 0))
