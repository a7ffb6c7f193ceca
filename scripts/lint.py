"""Runs every static check, even after one has failed."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts import ROOT

TOOLS = Path(sys.executable).parent
CHECKS = {
    "ruff check": ["-m", "ruff", "check"],
    "ruff format": ["-m", "ruff", "format", "--check"],
    "mypy": ["-m", "mypy"],
    "imports": [str(TOOLS / "lint-imports"), "--no-logo"],
    "migrations": [
        # With no database, Django warns that it cannot compare the history. Nor should it.
        "-Wignore:Got an error checking a consistent migration history",
        *["manage.py", "makemigrations", "--check", "--dry-run"],
    ],
    "translations": ["-m", "scripts.translations", "--check"],
}


def main() -> int:
    failed = []
    with TemporaryDirectory() as empty:
        # The verdict must not depend on anybody's data folder or database.
        env = {**os.environ, "TUOGUAN_DATA": empty, "DATABASE_URL": ""}
        for name, arguments in CHECKS.items():
            print(f"== {name}", flush=True)
            if subprocess.run([sys.executable, *arguments], cwd=ROOT, env=env).returncode:
                failed.append(name)
    print(f"Failed: {', '.join(failed)}." if failed else "All checks passed.")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
