"""Follows the Dockerfile without Docker, with a folder in place of the image's root."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from string import Template

from tests.support.demo import ROOT

_IN_THE_IMAGE = re.compile(r"/(opt/tuoguan|var/lib/tuoguan|source)\b")
# The pinned packages are borrowed from the running environment, so no network is needed.
_OFFLINE = {"PIP_NO_INDEX": "1", "PIP_NO_BUILD_ISOLATION": "0"}


def stages():
    """Each a list of (instruction, its text)."""
    found = []
    for line in (ROOT / "Dockerfile").read_text().replace("\\\n", " ").splitlines():
        if line and not line.startswith("#"):
            word, text = line.split(" ", 1)
            found += [[]] if word == "FROM" else []
            found[-1].append((word, text))
    return found


def build_context():
    lines = (ROOT / ".dockerignore").read_text().splitlines()
    rules = [line for line in lines if not line.startswith("#")]
    assert rules[0] == "*"
    return [rule.removeprefix("!") for rule in rules if rule.startswith("!")]


class Image:
    def __init__(self, root):
        self.root = root
        build, final = stages()
        self._build(build)
        said = dict(final)
        assert said["COPY"] == "--from=build /opt/tuoguan /opt/tuoguan"
        self.env = self._environment(final, {"PATH": "/usr/bin:/bin"})
        self.entrypoint = json.loads(said["ENTRYPOINT"])

    def inside(self, text):
        return _IN_THE_IMAGE.sub(lambda path: f"{self.root}{path[0]}", text)

    def _environment(self, stage, env):
        for setting in (s for word, text in stage if word == "ENV" for s in shlex.split(text)):
            name, value = setting.split("=", 1)
            env[name] = Template(self.inside(value)).substitute(env)
        return env

    def _build(self, stage):
        path = f"{Path(sys.executable).parent}:/usr/bin:/bin"
        env = self._environment(stage, {"PATH": path, **_OFFLINE})
        (workdir := Path(self.inside(dict(stage)["WORKDIR"]))).mkdir()
        for word, text in stage:
            if word == "COPY":
                self._copy(*text.split(), workdir)
            elif word == "RUN":
                done = subprocess.run(
                    self.inside(text), shell=True, cwd=workdir, env=env, capture_output=True
                )
                assert done.returncode == 0, done.stdout + done.stderr
                (packages,) = self.root.glob("opt/tuoguan/lib/*/site-packages")
                (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
        shutil.rmtree(workdir)  # the final stage has none of it

    def _copy(self, source, target, workdir):
        context = build_context()
        assert source in (".", *context)
        for name in context if source == "." else [source]:
            copy = workdir / name if source == "." else workdir / target / Path(name).name
            copy.parent.mkdir(exist_ok=True)
            if (ROOT / name).is_dir():
                shutil.copytree(ROOT / name, copy, ignore=shutil.ignore_patterns("__pycache__"))
            else:
                shutil.copy(ROOT / name, copy)
