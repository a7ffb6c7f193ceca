"""The parser, and the kinds of argument that commands take."""

import sys
from argparse import ArgumentParser, ArgumentTypeError
from datetime import datetime
from typing import NoReturn

MAX_PORT = 65535


class Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Exit with 1, like every other refusal, where argparse would exit with 2."""
        self.print_usage(sys.stderr)
        self.exit(1, f"{self.prog}: {message}\n")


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
