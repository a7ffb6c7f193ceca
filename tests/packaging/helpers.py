"""Looking at a demo from outside: its processes, its pages and its refusals."""

import re
import subprocess
import sysconfig
import venv
from contextlib import suppress
from http import HTTPStatus
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

import psutil

from portal.stack import builds
from portal.stack.orphans import is_alive
from tests.support.demo import FROM_CHECKOUT, ROOT, START_SECONDS, clean_environment, launched_demo

BROKER = builds.broker().name
SETUP = "portal.stack.demo_setup"


def fetch(url):
    with build_opener(ProxyHandler({})).open(url, timeout=30) as response:
        return response.read().decode()


def serves(demo):
    return "<html" in fetch(f"{demo['url']}/login/")


def serves_again(demo):
    """A PostgreSQL that has been restarted is there some time before it has recovered."""
    try:
        return serves(demo)
    except HTTPError as error:
        if error.code != HTTPStatus.SERVICE_UNAVAILABLE:
            raise
        return False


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
        assert demo.process.wait(START_SECONDS) == 1, demo.output
        assert "Traceback" not in demo.output
        return demo.output


def run(*command, cwd):
    result = subprocess.run(
        command, cwd=cwd, env=clean_environment(), capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def install(source, home):
    """It borrows its dependencies from the running environment, so no network is needed."""
    venv.create(home, symlinks=True)
    site_packages = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
    (site_packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    run(home / "bin" / "python", "-m", "pip", "install", *offline, source, cwd=home)
    return [home / "bin" / "tuoguan"]


def assert_serves_a_chinese_page_with_its_stylesheet(demo):
    page = fetch(f"{demo['url']}/login/")
    assert "登录" in page
    link = re.search(r'<link[^>]*rel="stylesheet"[^>]*>', page)[0]
    assert "@import" in fetch(urljoin(demo["url"], re.search(r'href="([^"]+)"', link)[1]))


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
