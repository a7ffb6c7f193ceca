"""Starts a real `tuoguan demo`, as a user would."""

import json
import os
import secrets
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import redis
from psycopg import sql

from portal.stack.folder import DataFolder
from tests.support.servers import forget_queues

ROOT = Path(__file__).resolve().parents[2]
FROM_CHECKOUT = (sys.executable, "-m", "portal")
START_SECONDS = 120
STOP_SECONDS = 30


class Demo(dict):
    """One run of the command. Once it serves, it holds the contents of `demo.json`."""

    def __init__(self, data_dir, process, log):
        super().__init__()
        self.data_dir = data_dir
        self.process = process
        self._log = log

    @property
    def output(self):
        return Path(self._log.name).read_text("utf-8")

    def wait_until_serving(self):
        # The message, unlike the file, cannot be left over from an earlier run.
        wait_until(lambda: "is serving at" in self.output or self.process.poll() is not None)
        assert self.process.poll() is None, f"The demo did not start:\n{self.output}"
        self.update(json.loads((self.data_dir / "demo.json").read_bytes()))


@contextmanager
def running_demo(data_dir, *, at=None, command=FROM_CHECKOUT, env=None, cwd=ROOT, port=0):
    """Yield a `Demo` that is serving, on a free port unless one is given.

    Without `env` it has a database of its own for the length of the block. To start one folder
    twice, pass the same `demo_environment()` both times.
    """
    with launched_demo(data_dir, at=at, command=command, env=env, cwd=cwd, port=port) as demo:
        demo.wait_until_serving()
        yield demo


@contextmanager
def launched_demo(data_dir, *, at=None, command=FROM_CHECKOUT, env=None, cwd=ROOT, port=0):
    """Like `running_demo`, but yield at once."""
    data_dir = Path(data_dir).resolve()
    arguments = ["demo", f"--data={data_dir}", f"--port={port}", *([f"--at={at}"] if at else [])]
    with ExitStack() as stack:
        if env is None:
            env = stack.enter_context(demo_environment())
        log = stack.enter_context(tempfile.NamedTemporaryFile())
        process = subprocess.Popen([*command, *arguments], cwd=cwd, env=env, stdout=log, stderr=log)
        stack.callback(forget_queues_of, data_dir, env)
        stack.callback(stop, process)
        yield Demo(data_dir, process, log)


@contextmanager
def demo_environment():
    """A user's environment, with a scratch database if DATABASE_URL names a server."""
    env = clean_environment()
    if url := env.get("DATABASE_URL"):
        with scratch_database(url) as scratch:
            yield {**env, "DATABASE_URL": scratch}
    else:
        yield env


def clean_environment():
    """This process's environment, less what the test run has added to it."""
    added = {"DJANGO_SETTINGS_MODULE", "PYTHONPATH", "TUOGUAN_DATA"}
    return {name: value for name, value in os.environ.items() if name not in added}


@contextmanager
def scratch_database(server_url):
    name = f"test_tuoguan_{secrets.token_hex(6)}"
    parts = urlsplit(server_url)

    def execute(statement):
        with psycopg.connect(server_url, autocommit=True) as connection:
            connection.execute(sql.SQL(statement).format(sql.Identifier(name)))

    execute("CREATE DATABASE {} TEMPLATE template0 ENCODING 'UTF8'")
    try:
        yield f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}".rstrip("?")
    finally:
        execute("DROP DATABASE {} WITH (FORCE)")


def forget_queues_of(data_dir, env):
    # A test may have named a Redis that is not there, or a folder that is not one.
    with suppress(redis.ConnectionError, NotADirectoryError):
        forget_queues(DataFolder(data_dir).queue_prefix, env)


def stop(process):
    process.terminate()
    try:
        process.wait(STOP_SECONDS)
    finally:
        process.kill()


def wait_until(condition, seconds=START_SECONDS):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"Still waiting after {seconds} s"
        time.sleep(0.02)
    return outcome
