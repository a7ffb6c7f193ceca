"""The parser, and the kinds of argument that commands take."""

import sys
from argparse import ArgumentParser, ArgumentTypeError
from datetime import datetime
from pathlib import Path
from typing import NoReturn

from portal.stack import StackError
from portal.stack.address import MAX_PORT, parse_url

# An import, the signing of checkpoints, and a pack or the nightly check can each take a process
# for long. One more is then still free to judge payments.
TASKS_AT_A_TIME = 4


class Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Exit with 1, like every other refusal, where argparse would exit with 2."""
        self.print_usage(sys.stderr)
        self.exit(1, f"{self.prog}: {message}\n")


def add_data_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--data",
        type=Path,
        metavar="DIR",
        help="the data folder (default: $TUOGUAN_DATA, or .data)",
    )


def public_url(text: str) -> str:
    try:
        return parse_url(text)
    except StackError as error:
        raise ArgumentTypeError(str(error)) from None


def port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= MAX_PORT):
        raise ArgumentTypeError(f"{text!r} is not a port from 0 to {MAX_PORT}")
    return int(text)


def count(text: str) -> int:
    if not (text.isdecimal() and int(text) > 0):
        raise ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


def iso_time(text: str) -> str:
    """Check the form only, and early. What the time means is for the calendar to say."""
    try:
        datetime.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(
            f"{text!r} is not an ISO 8601 time, such as 2026-03-02T09:30"
        ) from None
    return text
