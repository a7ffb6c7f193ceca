"""A program to run, and one run of it."""

import os
import pwd
import signal
import subprocess
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from portal.stack import orphans
from portal.stack.folder import DataFolder

TAIL_LINES = 15


@dataclass(frozen=True, kw_only=True)
class Program:
    name: str
    command: Sequence[str | Path]
    cwd: Path
    env: Mapping[str, str]
    user: pwd.struct_passwd | None = None
    stdin: bytes = b""
    pass_fds: Sequence[int] = ()
    stop_signal: signal.Signals = signal.SIGTERM
    # Servers are stopped last, so that their clients can finish what they have begun.
    is_server: bool = False
    before_start: Callable[[], None] = lambda: None
    is_ready: Callable[[], bool] = lambda: True

    @property
    def executable_name(self) -> str:
        return Path(self.command[0]).name


class Process:
    def __init__(self, program: Program, folder: DataFolder) -> None:
        self.program = program
        self.log = folder.logs / f"{program.name}.log"
        folder.logs.mkdir(mode=0o700, exist_ok=True)
        program.before_start()
        with self.log.open("ab") as log:
            self._log_start = log.tell()
            self._popen = subprocess.Popen(
                program.command,
                cwd=program.cwd,
                env=program.env,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                bufsize=0,
                pass_fds=program.pass_fds,
                user=program.user.pw_uid if program.user else None,
                group=program.user.pw_gid if program.user else None,
                extra_groups=[] if program.user else None,
                # Ctrl-C then reaches the supervisor alone, which stops the rest in order.
                start_new_session=True,
                preexec_fn=partial(orphans.die_with_parent, os.getpid(), program.stop_signal),
            )
        orphans.record(folder.runtime, program.name, self._popen.pid, program.stop_signal)
        if self._popen.stdin:
            with suppress(BrokenPipeError), self._popen.stdin as stdin:
                stdin.write(program.stdin)

    @property
    def pid(self) -> int:
        return self._popen.pid

    @property
    def exit_status(self) -> int | None:
        return self._popen.poll()

    def ask_to_stop(self) -> None:
        self._popen.send_signal(self.program.stop_signal)

    def wait_or_kill(self, seconds: float) -> None:
        try:
            self._popen.wait(seconds)
        except subprocess.TimeoutExpired:
            # The leader has not been collected, so the group's id is surely still ours.
            os.killpg(self._popen.pid, signal.SIGKILL)
            self._popen.wait()

    def last_words(self) -> str:
        """The end of what this run has logged, and where to find the rest."""
        with self.log.open("rb") as log:
            log.seek(self._log_start)
            lines = log.read().decode(errors="replace").splitlines()[-TAIL_LINES:]
        return "\n".join([*(f"  {line}" for line in lines), f"Its log is {self.log}"])
