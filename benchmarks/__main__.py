"""Measure the whole stack against bare SQL on the same server. See docs/performance.md."""

import argparse
import json
import signal
import sys
from collections.abc import Callable, Iterator

from benchmarks import BenchmarkError, Figures, files, floor, pages, rush
from benchmarks.installation import serving
from portal.stack import StackError

FUNDS = 20
# The least that a ratio to the baseline may be, and the most that any other figure may.
AT_LEAST = {"batch_ratio": 2.0, "single_ratio": 0.05}
AT_MOST = {
    "verdict_p95_ms": 250,
    "page_p95_ms": 150,
    "page_growth": 1.5,
    "urgent_delay_ms": 2000,
    "preview_10000_s": 5,
    "_peak_mb": 400,
}
HEADLINES = ("floor", "batch_ratio", "single_ratio", "verdict_p95_ms", "page_p95_ms", "page_growth")

Scaled = Callable[[int], int]


def _rush(scaled: Scaled) -> Iterator[Figures]:
    with serving(funds=scaled(FUNDS) + 1) as installation:
        *funds, own_fund = installation.funds
        baseline = floor.measure(installation, scaled(20))
        yield {"floor": baseline}
        rush.single(installation, funds, scaled(8))  # so that every process has loaded its code
        yield rush.verdict(installation, funds, scaled(100))
        single = rush.single(installation, funds, scaled(200))
        yield single | {"single_ratio": single["single_rate"] / baseline}
        batch = rush.batch(installation, funds, scaled(10_000))
        yield batch | {"batch_ratio": batch["batch_rate"] / baseline}
        yield rush.urgent(installation, funds, own_fund, scaled(10_000))


def _files(scaled: Scaled) -> Iterator[Figures]:
    with serving(funds=1) as installation:
        yield files.measure(installation, [scaled(rows) for rows in (1_000, 10_000, 50_000)])


def _history(scaled: Scaled) -> Iterator[Figures]:
    slowest = []
    for size in (scaled(100_000), scaled(1_000_000)):
        with serving(funds=scaled(FUNDS), history=size) as installation:
            pages.open_the_day(installation)
            waits = pages.measure(installation, scaled(20))
            yield {f"{name}_at_{size}_ms": wait for name, wait in waits.items()}
            slowest.append(max(waits.values()))
            if len(slowest) > 1:
                yield {"page_p95_ms": slowest[1], "page_growth": slowest[1] / slowest[0]}
                verdicts = rush.verdict(installation, installation.funds, scaled(40))
                yield {f"verdict_at_{size}_ms": verdicts["verdict_p95_ms"]}
                yield pages.long_reads(installation)


PARTS = {"rush": _rush, "files": _files, "history": _history}


def main() -> None:
    arguments = _parser().parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it clears up after itself
    measured: Figures = {}
    for part in arguments.only or PARTS:
        print(f"== {part}", flush=True)
        for figures in PARTS[part](lambda size: max(round(size * arguments.scale), 1)):
            measured |= figures
            print("\n".join(_line(*each) for each in figures.items()), flush=True)
    if arguments.json:
        print(
            json.dumps({name: round(measured[name], 4) for name in HEADLINES if name in measured})
        )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("--json", action="store_true", help="end with the main figures as JSON")
    parser.add_argument(
        "--only", action="append", choices=list(PARTS), help="run this part; it can be repeated"
    )
    parser.add_argument(
        "--scale", type=_share, default=1.0, help="a share of every size, such as 0.1 (default: 1)"
    )
    return parser


def _share(text: str) -> float:
    if not 0.001 <= (share := float(text)) <= 1:
        raise argparse.ArgumentTypeError("give a number from 0.001 to 1")
    return share


def _line(name: str, value: float) -> str:
    line = f"{name:<44}{value:>12,.{3 if value < 10 else 0}f}"
    if least := AT_LEAST.get(name):
        return f"{line}  {'meets' if value >= least else 'MISSES'} {least} or more"
    if most := next((most for ending, most in AT_MOST.items() if name.endswith(ending)), None):
        return f"{line}  {'meets' if value <= most else 'MISSES'} {most} or less"
    return line


if __name__ == "__main__":
    try:
        main()
    except (BenchmarkError, StackError) as error:
        sys.exit(f"bench: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
