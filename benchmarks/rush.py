"""The rush before the cut-off: a large batch, single payments, and how soon verdicts come."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import median
from typing import Any, TypeVar

from benchmarks import Figures, p95
from benchmarks.floor import CLIENTS
from benchmarks.installation import Installation
from benchmarks.payments import payments, workbook
from benchmarks.processes import processor_time

VERDICTS_A_SECOND = 5
TIMES_ALONE = 5
_URGENT_PAUSE_SECONDS = 0.5

T = TypeVar("T")


def batch(installation: Installation, funds: Sequence[str], count: int) -> Figures:
    """One workbook from its upload until all is executed. Each client takes a fund at a time."""
    content = workbook(funds, installation.payee, count)
    figures: Figures = {}
    with processor_time(installation, figures, "batch"), payments(installation) as client:
        started = time.perf_counter()
        source = client.preview(content)
        client.confirm_import(source)
        figures["batch_import_s"] = time.perf_counter() - started
        by_fund = defaultdict(list)
        for draft in client.imported(source):
            by_fund[draft["fund"]].append(draft)
        _side_by_side(partial(_pay_share, installation), by_fund.values())
        figures["batch_s"] = time.perf_counter() - started
    return figures | {"batch_rate": count / figures["batch_s"]}


def _pay_share(installation: Installation, drafts: Sequence[Any]) -> None:
    with payments(installation) as client:
        client.sign_all(drafts)
        client.confirm_all(drafts)
        client.pay_all(drafts)


def single(installation: Installation, funds: Sequence[str], count: int) -> Figures:
    """Each client takes one instruction through its whole life, and then the next."""

    def pay_in_turn(first: int) -> None:
        with payments(installation) as client:
            for number in range(first, count, CLIENTS):
                one = client.submitted(funds[number % len(funds)])
                client.sign(one)
                client.pay(one)

    figures: Figures = {}
    with processor_time(installation, figures, "single"):
        started = time.perf_counter()
        _side_by_side(pay_in_turn, range(CLIENTS))
        figures["single_rate"] = count / (time.perf_counter() - started)
    return figures


def verdicts(installation: Installation, funds: Sequence[str], count: int) -> list[float]:
    """Milliseconds from sending the last signature until the verdict can be read.

    Instructions start by the clock, whether or not the earlier ones are through.
    """

    def timed(number: int) -> float:
        with payments(installation) as client:
            one = client.submitted(funds[number % len(funds)])
            return _milliseconds(partial(client.sign, one))

    with ThreadPoolExecutor(count) as pool:
        started, running = time.perf_counter(), []
        for number in range(count):
            time.sleep(max(started + number / VERDICTS_A_SECOND - time.perf_counter(), 0))
            running.append(pool.submit(timed, number))
        return [each.result() for each in running]


def verdict(installation: Installation, funds: Sequence[str], count: int) -> Figures:
    waits = verdicts(installation, funds, count)
    return {"verdict_median_ms": median(waits), "verdict_p95_ms": p95(waits)}


def urgent(installation: Installation, funds: Sequence[str], own_fund: str, count: int) -> Figures:
    """The whole life of single payments in a fund of their own: alone, then all through a batch."""
    with payments(installation) as client, ThreadPoolExecutor(1) as pool:

        def pay_one() -> None:
            one = client.submitted(own_fund)
            client.sign(one)
            client.pay(one)

        alone = median(_milliseconds(pay_one) for _each in range(TIMES_ALONE))
        running = pool.submit(batch, installation, funds, count)
        beside: list[float] = []
        while not (beside and running.done()):
            time.sleep(_URGENT_PAUSE_SECONDS)
            beside.append(_milliseconds(pay_one))
        running.result()
    return {
        "urgent_alone_ms": alone,
        "urgent_median_delay_ms": median(beside) - alone,
        "urgent_delay_ms": max(beside) - alone,
    }


def _side_by_side(work: Callable[[T], None], shares: Iterable[T]) -> None:
    with ThreadPoolExecutor(CLIENTS) as pool:
        list(pool.map(work, shares))


def _milliseconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - started)
