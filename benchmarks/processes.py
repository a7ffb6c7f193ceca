"""What the installation's processes use, as the kernel counts it."""

import re
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from benchmarks import Figures
from benchmarks.installation import Installation

_GONE = (psutil.NoSuchProcess, FileNotFoundError, ProcessLookupError)


@contextmanager
def processor_time(installation: Installation, figures: Figures, name: str) -> Iterator[None]:
    """Note the seconds that each role spends on the block."""
    before = _seconds_by_role(installation)
    yield
    after = _seconds_by_role(installation)
    for role in ("web", "worker", "postgres"):
        figures[f"{name}_{role}_cpu_s"] = (after[role] - before[role]) / 1000


def _seconds_by_role(installation: Installation) -> Counter[str]:
    """In thousandths."""
    spent: Counter[str] = Counter()
    for program in installation.server.children():
        words = [program.name(), *program.cmdline()]
        role = next((each for each in ("web", "worker", "postgres") if each in words), "other")
        for process in (program, *program.children(recursive=True)):
            with suppress(*_GONE):
                spent[role] += round(1000 * sum(process.cpu_times()[:4]))
    return spent


@contextmanager
def time_and_memory(installation: Installation, figures: Figures, name: str) -> Iterator[None]:
    """Note how long the block takes, and the largest resident size that any process reaches."""
    for folder in _proc_folders(installation):
        with suppress(*_GONE):
            (folder / "clear_refs").write_text("5")  # forgets the earlier peak
    started = time.perf_counter()
    yield
    figures[f"{name}_s"] = time.perf_counter() - started
    peaks = []
    for folder in _proc_folders(installation):
        with suppress(*_GONE):
            peaks += re.findall(r"VmHWM:\s*(\d+) kB", (folder / "status").read_text())
    figures[f"{name}_peak_mb"] = max(map(int, peaks)) / 1024


def _proc_folders(installation: Installation) -> list[Path]:
    return [Path(f"/proc/{each.pid}") for each in installation.server.children(recursive=True)]
