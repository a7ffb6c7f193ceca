"""Write the database, the files and the keys to one archive. The portal may be running."""

import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from portal.cli.arguments import add_data_option
from portal.stack import StackError

# Each takes a key out of the data folder, and so out of the backup.
KEYS_ELSEWHERE = (
    "TUOGUAN_SECRET_KEY",
    "TUOGUAN_ENCRYPTION_KEYS",
    "TUOGUAN_AUDIT_KEY_FILE",
    "TUOGUAN_AUDIT_PUBLIC_KEYS_FILE",
)


def add_arguments(parser: ArgumentParser) -> None:
    add_data_option(parser)
    parser.add_argument(
        "--out", required=True, type=Path, metavar="BACKUP.zip", help="a file that is not there yet"
    )


def run(arguments: Namespace) -> None:
    from portal.stack.folder import DataFolder
    from portal.stack.installing import opened

    folder, out = DataFolder.locate(arguments.data), arguments.out
    if out.exists():
        raise StackError(f"{out} exists, and a backup replaces nothing. Name another with --out.")
    if not out.parent.is_dir():
        raise StackError(f"There is no folder {out.parent}. Name another with --out.")
    with opened(folder, or_demo=True):
        from portal.backups.taking import take

        faults = take(folder, out)
    print(f"Wrote {out}, {out.stat().st_size:,} bytes. It holds the keys: guard it like them.")
    for name in filter(os.environ.get, KEYS_ELSEWHERE):
        print(f"It does not hold what {name} gives. Keep a copy of that too.", file=sys.stderr)
    if faults:
        raise StackError("\n".join(["The backup is written, but:", *faults]))
