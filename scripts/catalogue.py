"""Compiles the Chinese catalogue, with no need for gettext's programs."""

import os
from pathlib import Path

from scripts import ROOT

SOURCE = ROOT / "locale" / "zh_Hans" / "LC_MESSAGES" / "django.po"
COMPILED = SOURCE.with_suffix(".mo")


def is_stale() -> bool:
    if not SOURCE.exists():
        return False
    return not COMPILED.exists() or COMPILED.stat().st_mtime_ns != SOURCE.stat().st_mtime_ns


def compile_to(target: Path) -> None:
    # Imported late: `./run` asks `is_stale` from outside the virtual environment.
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    written_at = SOURCE.stat().st_mtime_ns
    with SOURCE.open("rb") as source:
        catalog = read_po(source, abort_invalid=True)
    draft = target.with_suffix(f".{os.getpid()}.mo")
    with draft.open("wb") as output:
        write_mo(output, catalog)
    # Bearing its source's time, the file is stale after any change, even a move backwards.
    os.utime(draft, ns=(written_at, written_at))
    draft.replace(target)


if __name__ == "__main__":
    compile_to(COMPILED)
