"""What `./run` does once it has found a Python. Only the standard library exists yet."""

import os
import subprocess
import sys
from typing import NoReturn

from scripts import ROOT, catalogue, virtualenv

# Commands that exist only in a checkout: their module, and their line of help.
CHECKOUT_COMMANDS = {
    "test": ("pytest", "run the tests; further arguments go to pytest"),
    "lint": ("scripts.lint", "run every static check"),
    "bench": ("benchmarks", "measure the speed of the whole stack"),
    "translations": ("scripts.translations", "bring the Chinese catalogue up to date"),
}
# Each process starts servers of its own, which pays only when no test is singled out.
# There is one more than the cores, since many tests wait for a server.
PROCESSES = min((os.cpu_count() or 1) + 1, 4)
IN_PARALLEL = [f"--numprocesses={PROCESSES}", "--dist=loadgroup", "--no-loadscope-reorder"]
# These install, start and restore whole stacks. With them, slow machines take over ten minutes.
DEPLOYMENT_TESTS = ["tests/operations", "tests/packaging"]


def main(arguments: list[str]) -> NoReturn:
    command = arguments[0] if arguments else "--help"
    # Some images set it, and each of the many processes would then compile every module again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    virtualenv.install("dev" if command in CHECKOUT_COMMANDS else "runtime")
    if command in CHECKOUT_COMMANDS:
        os.chdir(ROOT)
        module, arguments = CHECKOUT_COMMANDS[command][0], arguments[1:]
    else:
        module = "portal"
    if command == "test":
        arguments = pytest_arguments(arguments)
    if command != "translations" and catalogue.is_stale():
        subprocess.run(python("scripts.catalogue"), check=True)
    if command in {"-h", "--help"}:
        print_help()
        sys.exit()
    # Taking over this process lets signals and the exit status pass straight through.
    os.execv(virtualenv.PYTHON, python(module, *arguments))


def pytest_arguments(given: list[str]) -> list[str]:
    if "--deployment" in given:
        return [*IN_PARALLEL, *DEPLOYMENT_TESTS, *(a for a in given if a != "--deployment")]
    if not all(argument.startswith("-") for argument in given):
        return given
    left_out = [] if "--long" in given else DEPLOYMENT_TESTS
    return [*IN_PARALLEL, *(f"--ignore={folder}" for folder in left_out), *given]


def python(module: str, *arguments: str) -> list[str]:
    return [str(virtualenv.PYTHON), "-P", "-m", module, *arguments]


def print_help() -> None:
    subprocess.run(python("portal", "--help"), check=True)
    print("\nonly in a checkout:")
    for name, (_module, summary) in CHECKOUT_COMMANDS.items():
        print(f"  {name:<14}{summary}")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except subprocess.CalledProcessError:
        sys.exit("run: stopped by the error above. Run the same command again to resume.")
    except KeyboardInterrupt:
        sys.exit(130)
