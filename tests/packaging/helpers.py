"""Looking at a demo from outside: its processes, its pages and its refusals."""

import subprocess
from contextlib import suppress
from urllib.request import ProxyHandler, build_opener

import psutil

from portal.stack.orphans import is_alive
from tests.support.demo import FROM_CHECKOUT, ROOT, clean_environment, launched_demo


def fetch(url):
    with build_opener(ProxyHandler({})).open(url, timeout=30) as response:
        return response.read().decode()


def serves(demo):
    return "<html" in fetch(f"{demo['url']}/login/")


def processes(demo):
    supervisor = psutil.Process(demo.process.pid)
    return [supervisor, *supervisor.children(recursive=True)]


def survivors(some):
    return [process for process in some if is_alive(process)]


def child(demo, word):
    """The supervisor's live child whose name or one of whose arguments is `word`, if any."""
    for process in psutil.Process(demo.process.pid).children():
        with suppress(psutil.NoSuchProcess):
            if is_alive(process) and word in (process.name(), *process.cmdline()):
                return process
    return None


def kill(some):
    for process in some:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def refusal(data_dir, **options):
    """What a demo says as it refuses to start."""
    with launched_demo(data_dir, **options) as demo:
        assert demo.process.wait(60) == 1, demo.output
        assert "Traceback" not in demo.output
        return demo.output


def embedded_environment():
    return {**clean_environment(), "DATABASE_URL": "", "REDIS_URL": ""}


def tuoguan(*arguments, **env):
    return subprocess.run(
        [*FROM_CHECKOUT, *arguments],
        cwd=ROOT,
        env={**embedded_environment(), **env},
        capture_output=True,
        text=True,
        timeout=60,
    )
