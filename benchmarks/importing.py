"""Time and memory from a workbook's upload to its preview page, by number of rows.

Every payee is unregistered, so every row carries a caution: the dearest sound file.
"""

import argparse
import json
import resource
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile

from benchmarks import installation, reading

ADDRESS = "/instructions/imports/"


@contextmanager
def measured(task: str, count: int) -> Iterator[None]:
    """Processor time leaves out PostgreSQL's. The peak is the process's so far."""
    processor, wall = time.process_time(), time.perf_counter()
    yield
    figures = {
        "task": task,
        "rows": count,
        "cpu_seconds": round(time.process_time() - processor, 2),
        "seconds": round(time.perf_counter() - wall, 2),
        "peak_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
    }
    print(json.dumps(figures), flush=True)


def settle(client: Any, address: str, state: str) -> Any:
    """Do the worker's part, then fetch the page as the browser would."""
    import_module("instructions.services.importing").work_on_imports()
    source = client.get(address).context["source"]
    if source.state != state:
        raise SystemExit(f"The import is {source.state}: {source.report.get('problems', [])[:1]}")
    return source


def preview(client: Any, content: bytes) -> tuple[str, Any]:
    typed = {"file": SimpleUploadedFile("a.xlsx", content), "request_key": time.perf_counter()}
    address = client.post(ADDRESS, typed).url
    return address, settle(client, address, "ready")


def submit(world: Any, client: Any, source: Any) -> None:
    """As many of the import's drafts as one bulk step takes."""
    address = f"/instructions/batch/submit/?import={source.pk}"
    shown = client.get(address).context
    typed = {"seen": shown["tokens"], "count": shown["count"], "total": shown["total"], "act": ""}
    client.post(address, {**typed, "code": world.next_code(world.maker)})
    if source.rows.filter(instruction__state="signing").count() != shown["count"]:
        raise SystemExit("Not every draft was submitted.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="*", default=[1_000, 10_000, 50_000])
    parser.add_argument("--write", action="store_true", help="then import and submit each file")
    arguments = parser.parse_args()
    with installation.world() as world:
        client, previews = world.client(world.maker), []
        preview(client, reading.as_xlsx(1, world.fund.code))  # loads the code and the templates
        for count in sorted(arguments.rows):
            content = reading.as_xlsx(count, world.fund.code)
            with measured("preview", count):
                previews.append((count, *preview(client, content)))
        for count, address, source in previews if arguments.write else ():
            with measured("import", count):
                client.post(address, {"digest": source.digest})
                settle(client, address, "imported")
            with measured("review and submit", min(count, 10_000)):
                submit(world, client, source)


if __name__ == "__main__":
    main()
