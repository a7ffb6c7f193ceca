"""Export an evidence pack, verify one, or show and change the signing key."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from common.business_time import PLAUSIBLE_YEARS
from portal.cli.arguments import add_data_option
from portal.stack import StackError

if TYPE_CHECKING:
    from audit.evidence.verifying import Report


def add_arguments(parser: ArgumentParser) -> None:
    steps = parser.add_subparsers(dest="step", metavar="STEP", required=True)

    export = steps.add_parser("export", help="write an evidence pack, with or without the stack")
    add_data_option(export)
    export.add_argument("--fund", required=True, metavar="CODE")
    export.add_argument("--out", required=True, type=Path, metavar="PACK.zip")
    export.add_argument("--from", dest="first", type=_date, metavar="DATE", help="the first day")
    export.add_argument("--to", dest="last", type=_date, metavar="DATE", help="the last day")
    export.add_argument("--instruction", default="", metavar="NUMBER", help="only this one")
    export.add_argument(
        "--language",
        choices=["zh-hans", "en"],
        default="zh-hans",
        help="of the PDF timeline (default: %(default)s)",
    )

    verify = steps.add_parser("verify", help="check a pack; needs no database")
    verify.add_argument("pack", type=Path, metavar="PACK.zip")
    verify.add_argument(
        "--key", type=Path, metavar="FILE", help="the custodian's public keys, in PEM"
    )
    verify.add_argument(
        "--checkpoint",
        type=Path,
        action="append",
        metavar="FILE",
        help="checkpoints that you downloaded earlier; may be repeated",
    )
    verify.add_argument(
        "--within",
        type=Path,
        metavar="WHOLE.zip",
        help="a pack of the fund's whole history, to show that this one leaves nothing out",
    )

    key = steps.add_parser("key", help="print the public keys, for `verify --key`")
    add_data_option(key)
    key.add_argument("--rotate", action="store_true", help="first make a new signing key")


def run(arguments: Namespace) -> None:
    from audit.evidence import Unsound

    try:
        {"export": _export, "verify": _verify, "key": _key}[arguments.step](arguments)
    except Unsound as error:
        failed = f"{arguments.pack} is NOT verified. " if arguments.step == "verify" else ""
        raise StackError(f"{failed}{error}") from None


def _export(arguments: Namespace) -> None:
    from django.utils import translation

    from portal.stack.folder import DataFolder
    from portal.stack.installing import opened

    out: Path = arguments.out
    if out.is_dir() or not out.parent.is_dir():
        raise StackError(f"--out {out} must name a file in a folder that exists.")
    with opened(DataFolder.locate(arguments.data), or_demo=True):
        from portal.evidence.exporting import export

        with translation.override(arguments.language):
            count = export(
                out,
                fund_code=arguments.fund,
                number=arguments.instruction,
                from_date=arguments.first,
                to_date=arguments.last,
            )
    print(f"Wrote {out}, with {count:,} events.")


def _verify(arguments: Namespace) -> None:
    from audit.evidence.keys import fingerprint, read_public_keys
    from audit.evidence.statements import read_checkpoints
    from audit.evidence.verifying import read_manifest, verify

    keys = read_public_keys(arguments.key) if arguments.key else []
    files = arguments.checkpoint
    checkpoints = [each for file in files for each in read_checkpoints(file)] if files else None
    manifest = read_manifest(arguments.pack)
    print(f"Chain:           {manifest.chain}")
    print(f"Signed at:       {manifest.signed_at}")
    print(f"Key fingerprint: {fingerprint(manifest.public_key)}", flush=True)
    report = verify(arguments.pack, keys=keys, checkpoints=checkpoints, within=arguments.within)
    print(f"\nIntact: {report.events:,} events and {len(manifest.files):,} other files.")
    for line in _conclusions(report, has_key=bool(keys), has_wider=bool(arguments.within)):
        print(f"- {line}")


def _conclusions(report: "Report", *, has_key: bool, has_wider: bool) -> Iterator[str]:
    from audit.evidence.statements import Run

    scope = report.manifest.scope
    if isinstance(scope, Run):
        yield (
            f"Events {scope.first} to {scope.last} are an unbroken run, from "
            f"{scope.from_date or 'the start of the chain'} to {scope.to_date or 'its signing'}."
        )
    if has_wider:
        yield "The pack of the whole history has the same events, and none that this one lacks."
    elif not isinstance(scope, Run):
        yield (
            f"NOT PROVED: that these are all the events of {scope.name}. The signer says so, but "
            "the events between them are not here. Check with --within."
        )
    elif scope.first > 1 or scope.last < report.manifest.chain_length:
        yield (
            "NOT PROVED: that no event outside this run is dated within the period, which a clock "
            "set back could cause. Check with --within."
        )
    if has_key or report.compared:
        yield f"It is signed by the key of your {'key file' if has_key else 'checkpoints'}."
    else:
        yield "NOT PROVED: whose key this is. Compare its fingerprint, or give --key."
    if report.compared:
        latest = report.compared[-1]
        yield f"It agrees with your checkpoint of {latest.signed_at}, up to event {latest.length}."
    else:
        yield "NOT PROVED: that the key's holder has not rewritten history. Give --checkpoint."
    for digest in report.manifest.missing:
        yield f"MISSING: the signer could not produce the attachment {digest}."


def _key(arguments: Namespace) -> None:
    from audit.evidence.keys import KeyRing, as_pem, fingerprint
    from portal.stack.folder import DataFolder

    folder = DataFolder.locate(arguments.data)
    if not folder.path.is_dir():
        raise StackError(f"There is no folder {folder.path}. Name the data folder with --data.")
    ring = KeyRing.of(folder.path)
    if arguments.rotate:
        ring.rotate()
    if not (keys := ring.public_keys()):
        raise StackError(f"{folder.path} has no signing key. Make one with --rotate.")
    for key in keys:
        print(f"Key fingerprint: {fingerprint(key)}", file=sys.stderr)
    print(as_pem(keys).decode(), end="")


def _date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a date, such as 2027-02-15") from None
    if day.year not in PLAUSIBLE_YEARS:
        raise ArgumentTypeError(f"{text!r} is not between the years 2000 and 2099")
    return day
