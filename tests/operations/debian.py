"""Debian's own PostgreSQL and Redis programs, started afresh in a temporary folder."""

import os
import pwd
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.demo import STOP_SECONDS


def program(name):
    """Without it the test is skipped, or fails when CI is `true`."""
    versions = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    if found := shutil.which(name, path=os.pathsep.join([*map(str, versions), os.defpath])):
        return found
    lacking = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
    return lacking(f"{name} is missing: apt-get install postgresql redis-server")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def cluster(password):
    """Yields a new cluster's folder, and how to run a program as its owner."""
    with tempfile.TemporaryDirectory(prefix="tuoguan-debian-", dir="/tmp") as home:
        owner = {"cwd": home}
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            os.chown(home, nobody.pw_uid, nobody.pw_gid)
            owner |= {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        (secret := Path(home, "password")).write_text(password)
        secret.chmod(0o644)
        options = ["--username=postgres", f"--pwfile={secret}", "--auth=scram-sha-256", "--no-sync"]
        command = [program("initdb"), "data", *options]
        subprocess.run(command, env={"LC_ALL": "C.UTF-8"}, check=True, capture_output=True, **owner)
        yield Path(home, "data"), owner


@contextmanager
def running(command, log, *, stop_signal=signal.SIGTERM, **options):
    with log.open("ab") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output, **options)
    try:
        yield process
    finally:
        process.send_signal(stop_signal)
        try:
            process.wait(STOP_SECONDS)
        finally:
            process.kill()
