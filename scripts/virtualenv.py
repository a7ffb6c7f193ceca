"""Keeps `.venv` in step with the pins in `requirements/`."""

import fcntl
import subprocess
import sys
from typing import Literal

from scripts import ROOT

VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
UNFINISHED = VENV / "install-unfinished"


def install(group: Literal["runtime", "dev"]) -> None:
    """Install the pins of `group`, unless exactly those are installed already."""
    pins = ROOT / "requirements" / f"{group}.txt"
    receipt = VENV / f"installed-{group}.txt"
    VENV.mkdir(exist_ok=True)
    with (VENV / "install.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not PYTHON.exists():
            forget_installs()
        if not receipt.exists() or receipt.read_bytes() != pins.read_bytes():
            print(f"Installing requirements/{pins.name} into .venv ...", file=sys.stderr)
            # An interrupted pip may leave half a package that it would take for a whole one.
            overwrite = ["--ignore-installed"] if UNFINISHED.exists() else []
            forget_installs()
            UNFINISHED.touch()
            if not has_pip():
                create()
            pip("install", "--quiet", "--no-deps", *overwrite, "--requirement", str(pins))
            UNFINISHED.unlink()
            # The development pins include the runtime ones.
            for name in {group, "runtime"}:
                installed = (ROOT / "requirements" / f"{name}.txt").read_bytes()
                (VENV / f"installed-{name}.txt").write_bytes(installed)


def forget_installs() -> None:
    for receipt in VENV.glob("installed-*.txt"):
        receipt.unlink()


def has_pip() -> bool:
    probe = [str(PYTHON), "-m", "pip", "--version"]
    return PYTHON.exists() and subprocess.run(probe, capture_output=True).returncode == 0


def create() -> None:
    # Links to an interpreter that has since been removed would stop `venv`.
    for link in PYTHON.parent.glob("python*"):
        if not link.exists():
            link.unlink()
    subprocess.run([sys.executable, "-m", "venv", VENV], check=True)


def pip(*arguments: str) -> None:
    command = [str(PYTHON), "-m", "pip", "--disable-pip-version-check", *arguments]
    subprocess.run(command, check=True, stdout=sys.stderr)
