"""Restore a backup into an empty folder and an unused database, with payments paused."""

import shlex
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from common.business_time import ZONE
from portal.cli.arguments import add_data_option
from portal.stack import StackError

if TYPE_CHECKING:
    from portal.backups.archive import Reader
    from portal.stack.folder import DataFolder

MOST_FAULTS_SHOWN = 50


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, metavar="BACKUP.zip")
    add_data_option(parser)
    parser.add_argument(
        "--check", action="store_true", help="only check the archive; needs no database"
    )


def run(arguments: Namespace) -> None:
    from portal.backups.archive import reading
    from portal.stack.folder import DataFolder

    with reading(arguments.archive) as reader:
        taken_at = reader.manifest.snapshot.taken_at.astimezone(ZONE)
        print(f"{arguments.archive} is intact. Taken at {taken_at:%F %T} Beijing time.", flush=True)
        if not arguments.check:
            _restore(reader, DataFolder.locate(arguments.data))


def _restore(reader: "Reader", folder: "DataFolder") -> None:
    from django.utils import translation

    from portal.backups.unpacking import unpacked
    from portal.stack.installing import django_on, own_servers

    print(f"Restoring into {folder.path} ...", file=sys.stderr)
    with unpacked(reader, folder), own_servers(folder), django_on(folder):
        from portal.backups import restoring

        for table in restoring.restore_database(reader, folder):
            print(f"The table {table} is not the portal's, and was left out.", file=sys.stderr)
        with translation.override("en"):
            faults = list(restoring.faults())
    command = "demo" if folder.demo_clock.exists() else "serve"
    print(
        "Restored. Each fund's payments are paused until two operators have reconciled it.\n"
        "Make sure that the installation which made the backup has stopped for good. Then:\n"
        f"  tuoguan {command} --data {shlex.quote(str(folder.path))}"
    )
    if faults:
        heading = f"The backup holds faults that were there when it was taken ({len(faults)}):"
        raise StackError("\n".join([heading, *faults[:MOST_FAULTS_SHOWN]]))
    print("Every chain, balance and stored file has been verified.")
