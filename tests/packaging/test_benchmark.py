"""The benchmark's figures depend on the machine. That it still runs does not."""

import json
import subprocess
import sys

import pytest

from benchmarks import files, floor, pages, rush
from benchmarks.installation import serving
from tests.support.demo import ROOT


@pytest.mark.long
def test_every_part_of_the_benchmark_does_its_work_at_a_tiny_size(monkeypatch):
    monkeypatch.setattr(pages, "OPEN_TODAY", 4)
    monkeypatch.setattr(pages, "WARMING", 0)
    monkeypatch.setattr(rush, "TIMES_ALONE", 1)
    with serving(funds=1, history=1_000) as installation:
        (fund,) = funds = installation.funds
        pages.open_the_day(installation)
        figures = {
            "floor": floor.measure(installation, 1),
            **pages.measure(installation, 1),
            **pages.long_reads(installation),
            **rush.verdict(installation, funds, 1),
            **rush.single(installation, funds, 1),
            **rush.urgent(installation, funds, fund, 2),
            **files.measure(installation, [2]),
        }

    assert figures["verification_events"] > 9_000
    assert all(figures[name] > 0 for name in ("floor", "desk", "single_rate", "import_2_peak_mb"))


@pytest.mark.long
def test_the_last_line_of_the_benchmark_holds_its_six_figures():
    command = [sys.executable, "-m", "benchmarks", "--json", "--scale=0.01"]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)

    assert run.returncode == 0, run.stderr
    assert list(json.loads(run.stdout.splitlines()[-1])) == [
        "floor",
        "batch_ratio",
        "single_ratio",
        "verdict_p95_ms",
        "page_p95_ms",
        "page_growth",
    ]
