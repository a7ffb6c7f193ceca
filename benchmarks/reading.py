"""Time and memory to read and to export instructions, by format and number of rows."""

import argparse
import io
import json
import time
import tracemalloc
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from tempfile import TemporaryFile

from common.tables.writing import Value, csv_chunks, write_xlsx
from instructions.rules.reading import read_instructions
from instructions.rules.reading.template import template_headings

FUND = "009901"
HEADINGS = template_headings()[:9]


def rows(count: int, fund: str = FUND) -> Iterator[list[Value]]:
    for number in range(count):
        yield [
            fund, "银行存款", Decimal(100_001 + number * 7919).scaleb(-2), date(2027, 1, 4),
            f"云杉证券股份有限公司第{number}营业部", f"02000045090{number:08}", "中国工商银行",
            "102100099996", f"定期存款 {number}",
        ]  # fmt: skip


def as_csv(count: int) -> bytes:
    return b"".join(csv_chunks(HEADINGS, rows(count)))


def as_xlsx(count: int, fund: str = FUND) -> bytes:
    target = io.BytesIO()
    write_xlsx(target, HEADINGS, rows(count, fund), title="划款指令")
    return target.getvalue()


def read(content: bytes, count: int) -> None:
    if len(read_instructions(content).instructions) != count:
        raise SystemExit("Not every row was read.")


def export(count: int) -> None:
    with TemporaryFile() as target:
        write_xlsx(target, HEADINGS, rows(count), title="划款指令")


def measure(task: str, count: int, work: Callable[[], None]) -> dict[str, object]:
    """Processor time, which a busy machine disturbs least. Tracing is slow, so it runs apart."""
    started = time.process_time()
    work()
    seconds = time.process_time() - started
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return {"task": task, "rows": count, "seconds": round(seconds, 2), "mb": round(peak / 2**20, 1)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="*", default=[1_000, 10_000, 50_000])
    for count in parser.parse_args().rows:
        tasks = {
            "read csv": partial(read, as_csv(count), count),
            "read xlsx": partial(read, as_xlsx(count), count),
            "export xlsx": partial(export, count),
        }
        for task, work in tasks.items():
            print(json.dumps(measure(task, count, work)), flush=True)


if __name__ == "__main__":
    main()
