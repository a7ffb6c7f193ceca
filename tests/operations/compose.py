"""Runs the commands of compose.yaml with its environment. Only addresses and paths are changed."""

import json
import re
import secrets
import signal
import subprocess
import sys
from contextlib import ExitStack
from http.client import HTTPConnection

import yaml

from tests.operations import debian
from tests.operations.image import Image
from tests.support.demo import ROOT, START_SECONDS, wait_until
from tests.support.installation import Installation

HOST = "tuoguan.example.com"
SERVICES = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
SECRETS = ("POSTGRES_PASSWORD", "OWNER_PASSWORD", "PORTAL_PASSWORD", "REDIS_PASSWORD")
_VARIABLE = re.compile(r"\$\{(\w+):([?-])([^}]*)\}")


class Deployment(ExitStack):
    def __init__(self, root):
        super().__init__()
        self.root, self.processes = root, {}
        self.given = {name: secrets.token_hex(16) for name in (*SECRETS, "TUOGUAN_METRICS_TOKEN")}
        self.given["TUOGUAN_URL"] = f"https://{HOST}"
        self.ports = {name: debian.free_port() for name in ("postgres", "redis", "web")}
        self._working_morning = Installation(root, {}).env

    def filled(self, text):
        def value(match):
            name, kind, default = match.groups()
            return self.given[name] if kind == "?" else self.given.get(name, default)

        text = _VARIABLE.sub(value, text)
        for address, service in [
            ("postgres:5432", "postgres"),
            ("redis:6379", "redis"),
            ("0.0.0.0:8000", "web"),
            ("127.0.0.1:8000", "web"),
        ]:
            text = text.replace(address, f"127.0.0.1:{self.ports[service]}")
        return text

    def command(self, service):
        return [self.filled(word) for word in SERVICES[service]["command"]]

    def environment(self, service):
        own = {name: self.filled(text) for name, text in SERVICES[service]["environment"].items()}
        if "build" not in SERVICES[service]:
            return own
        shift = {name: self._working_morning[name] for name in ("PYTHONPATH", "TIME_SHIFT_SECONDS")}
        return {**self.image.env, **own, **shift}

    def log(self, service):
        return self.root / f"{service}.log"

    def prepare(self):
        self._start_redis()
        self._start_postgres()
        self.image = Image(self.root)

    def _start_redis(self):
        name, *options = self.command("redis")
        address = ["--bind", "127.0.0.1", "--port", str(self.ports["redis"])]
        command = [debian.program(name), *options, *address]
        self.enter_context(debian.running(command, self.log("redis"), cwd=self.root))

    def _start_postgres(self):
        env = self.environment("postgres")
        data, owner = self.enter_context(debian.cluster(env["POSTGRES_PASSWORD"]))
        name, *options = self.command("postgres")
        command = [debian.program(name), *options, "-D", data, "-k", data, "-h", "127.0.0.1", "-F"]
        env |= {"PGPORT": str(self.ports["postgres"])}
        self.enter_context(
            debian.running(
                command, self.log("postgres"), stop_signal=signal.SIGINT, env=env, **owner
            )
        )
        _cmd, name, *options = SERVICES["postgres"]["healthcheck"]["test"]
        check = [debian.program(name), *options]
        wait_until(lambda: subprocess.run(check, env=env, capture_output=True).returncode == 0)
        (script,) = (v for v in SERVICES["postgres"]["volumes"] if "initdb.d" in v)
        psql = [debian.program("psql"), "-Xq", "-vON_ERROR_STOP=1", self.superuser_url]
        subprocess.run([*psql, "-f", ROOT / script.split(":")[0]], env=env, check=True)

    @property
    def superuser_url(self):
        return self.filled("postgresql://postgres:${POSTGRES_PASSWORD:?}@postgres:5432/postgres")

    def run(self, service, *arguments, **env):
        """`docker compose run SERVICE ARGUMENTS`"""
        command = [*self.image.entrypoint, *(arguments or self.command(service))]
        return self._run(command, self.root, self.environment(service) | env)

    def run_module(self, *arguments, **env):
        """A module of the tests, with the web's environment."""
        done = self._run([sys.executable, "-m", *arguments], ROOT, self.environment("web") | env)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def _run(self, command, cwd, env):
        options = {"capture_output": True, "text": True, "timeout": 3 * START_SECONDS}
        return subprocess.run(command, cwd=cwd, env=env, **options)

    def start(self, service, **env):
        command = [*self.image.entrypoint, *self.command(service)]
        options = {"cwd": self.root, "env": self.environment(service) | env}
        self.processes[service] = [
            self.enter_context(debian.running(command, self.log(service), **options))
            for _ in range(SERVICES[service].get("deploy", {}).get("replicas", 1))
        ]

    def is_healthy(self):
        assert self.processes["web"][0].poll() is None, self.log("web").read_text()
        _cmd, *check = map(self.filled, SERVICES["web"]["healthcheck"]["test"])
        return self._run(check, self.root, self.image.env).returncode == 0

    def request(self, method, path, body=None, *, token=""):
        """As the proxy would pass it on. Returns the status and the text."""
        headers = {
            "Host": HOST,
            "X-Forwarded-Proto": "https",
            "Authorization": f"Bearer {token}",
            "Content-Type": "application/json",
            "Idempotency-Key": secrets.token_hex(8),
        }
        connection = HTTPConnection("127.0.0.1", self.ports["web"], timeout=START_SECONDS)
        try:
            connection.request(method, path, body and json.dumps(body), headers)
            response = connection.getresponse()
            return response.status, response.read().decode()
        finally:
            connection.close()
