"""A real installation under `tuoguan serve`, with its own servers, and ways to harm only it."""

import json
import re
import signal
import subprocess
import sys
from contextlib import contextmanager

import psutil
import psycopg
import redis

from portal.stack.folder import DataFolder
from tests.crashes.founding import ADMINISTRATORS
from tests.packaging.helpers import child, embedded_environment
from tests.support.demo import FROM_CHECKOUT, ROOT, START_SECONDS, stop, wait_until
from tests.support.installation import Installation
from tests.support.quick_schema import QUICK_TUOGUAN


@contextmanager
def frozen(process):
    process.suspend()
    try:
        yield
    finally:
        process.resume()


class Stack:
    def __init__(self, parent):
        installation = Installation(parent, embedded_environment())
        self.folder, self._env = DataFolder(installation.folder), installation.env
        self._log, self.process, self.port = parent / "serve.log", None, 0
        self.tokens = self.funds = None
        self.outgoing, self.incoming = parent / "outgoing", parent / "incoming"
        for folder in (self.outgoing, self.incoming):
            folder.mkdir()
            self._env[f"TUOGUAN_BANK_{folder.name.upper()}"] = str(folder)

    def __enter__(self):
        return self

    def __exit__(self, *_exception):
        if self.process:
            stop(self.process)

    def found(self):
        people = [word for name in ADMINISTRATORS for word in ("--admin", name, name)]
        self._run(*QUICK_TUOGUAN, "init", "--code=BANK", "--name=示例托管银行", *people)
        self.serve()
        founded = json.loads(self._run(sys.executable, "-m", "tests.crashes.founding"))
        self.tokens, self.funds = founded["tokens"], founded["funds"]

    def _run(self, *command):
        result = subprocess.run(
            command, cwd=ROOT, env=self._env, capture_output=True, text=True, timeout=START_SECONDS
        )
        assert result.returncode == 0, result.stderr
        return result.stdout

    def serve(self):
        """On the port that it had before, if it has run before."""
        command = [*FROM_CHECKOUT, "serve", f"--port={self.port}"]
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                command, cwd=ROOT, env=self._env, stdout=log, stderr=log
            )
        wait_until(lambda: "Ctrl-C" in self.output or self.process.poll() is not None)
        self.assert_is_running()
        self.port = int(re.search(r"http://127\.0\.0\.1:(\d+)", self.output)[1])

    @property
    def output(self):
        return self._log.read_text()

    def assert_is_running(self):
        assert self.process.poll() is None, self.output

    def assert_may_come_back(self):
        """It has not given up by itself."""
        assert self.process.returncode in (None, -signal.SIGKILL), self.output

    def child(self, word):
        return wait_until(lambda: child(self, word))

    def unattended(self):
        """The supervisor stands still, so that whatever is killed stays down."""
        return frozen(psutil.Process(self.process.pid))

    def database(self):
        return psycopg.connect(self.folder.database_url, autocommit=True)

    def broker(self):
        return redis.Redis(unix_socket_path=str(self.folder.broker_socket))
