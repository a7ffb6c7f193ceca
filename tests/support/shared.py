"""Cases with right answers, which are kept beside the checkout and not in it."""

import csv
import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[3] / "shared"


def shared(name):
    """Call inside a test, which is skipped without the folder, or in CI fails."""
    if not SHARED.is_dir():
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("The shared cases are not beside this checkout.")
    return SHARED / name


def shared_rows(name):
    with shared(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
