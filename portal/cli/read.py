"""Print the instructions or the bank statement in a file as JSON. Needs no database."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from common.file_checks import LARGEST_FILE
from common.phrases import Figures
from common.refusals import Refusal

MOST_MESSAGES = 100


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("what", choices=list(READERS), help="what the file holds")
    parser.add_argument(
        "file", metavar="FILE", type=Path, help="xlsx, xls, CSV, pain.001, camt.053 or MT940"
    )


def run(arguments: Namespace) -> None:
    from common.tables.results import Unreadable

    with arguments.file.open("rb") as file:
        content = file.read(LARGEST_FILE + 1)  # enough to know that it is too large
    try:
        records, cautions = READERS[arguments.what](content)
    except Unreadable as refusal:
        report([problem.located for problem in refusal.problems])
        raise SystemExit(1) from None
    except Refusal as refusal:
        report([refusal])
        raise SystemExit(1) from None
    report(cautions, prefix="note: ")
    sys.stdout.buffer.write(json.dumps(records, ensure_ascii=False, indent=1).encode() + b"\n")


def report(refusals: Sequence[Refusal], prefix: str = "", command: str = "read") -> None:
    if not refusals:
        return
    from django.conf import settings

    from common.wording import explain

    if not settings.configured:  # the real settings would ask for a data folder
        settings.configure(USE_I18N=False)
    for refusal in refusals[:MOST_MESSAGES]:
        print(f"tuoguan {command}: {prefix}{explain(refusal)}", file=sys.stderr)
    if (more := len(refusals) - MOST_MESSAGES) > 0:
        print(f"tuoguan {command}: and {more:,} more.", file=sys.stderr)


def _instructions(content: bytes) -> tuple[list[Figures], list[Refusal]]:
    from instructions.rules.reading import read_instructions

    file = read_instructions(content)
    file.table.check()
    cautions = [caution.located for caution in file.table.cautions]
    return [each.record for each in file.instructions], cautions


def _statements(content: bytes) -> tuple[list[Figures], list[Refusal]]:
    from banking.rules.reading import read_statements

    statements = read_statements(content)
    discrepancies = [found for each in statements if (found := each.discrepancy)]
    return [each.record for each in statements], discrepancies


READERS = {"instructions": _instructions, "statement": _statements}
