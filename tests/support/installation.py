"""Runs `tuoguan init` and `serve` as a user would, on a working morning whatever the real day."""

import re
import secrets
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

from tests.support.demo import FROM_CHECKOUT, ROOT, START_SECONDS, stop, wait_until
from tests.support.servers import forget_queues
from tests.support.world import START, at


class Installation:
    def __init__(self, parent, env):
        self.folder, self._log = parent / "data", parent / "serve.log"
        self.shift = at(START).timestamp() - time.time()
        self.env = {
            **env,
            "PYTHONPATH": str(Path(__file__).with_name("time_shift")),
            "TIME_SHIFT_SECONDS": str(self.shift),
            "TUOGUAN_DATA": str(self.folder),
            "TUOGUAN_QUEUE_PREFIX": f"test_tuoguan_{secrets.token_hex(6)}:",
        }

    def run(self, *arguments, typed="", program=FROM_CHECKOUT):
        return subprocess.run(
            [*program, *arguments],
            cwd=ROOT,
            env=self.env,
            input=typed,
            capture_output=True,
            text=True,
            timeout=3 * START_SECONDS,
        )

    def links_from(self, *arguments, **options):
        result = self.run(*arguments, **options)
        assert result.returncode == 0, result.stderr
        return re.findall(r"\S+/invitation/\S+", result.stdout)

    @contextmanager
    def serving(self, *options):
        """Yield the loopback address on which it listens."""
        command = [*FROM_CHECKOUT, "serve", "--port=0", "--workers=1", "--concurrency=1", *options]
        with self._log.open("w") as log:
            process = subprocess.Popen(command, cwd=ROOT, env=self.env, stdout=log, stderr=log)
        try:
            wait_until(lambda: "Ctrl-C" in self._log.read_text() or process.poll() is not None)
            assert process.poll() is None, self._log.read_text()
            yield re.search(r"http://127\.0\.0\.1:\d+", self._log.read_text())[0]
        finally:
            stop(process)
            forget_queues(self.env["TUOGUAN_QUEUE_PREFIX"], self.env)
        assert process.returncode == 0
