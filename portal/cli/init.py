"""Create a real installation, with its custodian and first administrators."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable

from common.refusals import Refusal
from common.text import NAME_LIMIT, check_text
from funds.refusals import TAKEN
from funds.rules.identifiers import check_code, check_username
from portal.cli.arguments import add_data_option, public_url
from portal.stack import StackError, in_english

FEWEST_ADMINISTRATORS = 2


def add_arguments(parser: ArgumentParser) -> None:
    add_data_option(parser)
    parser.add_argument("--code", help="the custodian's short code, such as BANK")
    parser.add_argument("--name", help="the custodian's full name")
    parser.add_argument(
        "--admin",
        nargs=2,
        action="append",
        metavar=("USERNAME", "NAME"),
        help="an administrator; give two or more",
    )
    parser.add_argument(
        "--url",
        type=public_url,
        help="the public address, such as https://tuoguan.example.com "
        "(default: a trial at http://127.0.0.1:8000)",
    )


def run(arguments: Namespace) -> None:
    from portal.stack.folder import DataFolder
    from portal.stack.installing import initialise, refuse_used

    folder = DataFolder.locate(arguments.data)
    refuse_used(folder)  # before anyone answers questions in vain
    initialise(
        folder,
        code=_answer(arguments.code, "--code", "The custodian's short code", check_code),
        name=_answer(arguments.name, "--name", "The custodian's full name", _check_name),
        administrators=_administrators(arguments.admin or []),
        url=arguments.url,
    )


def _administrators(given: list[list[str]]) -> dict[str, str]:
    names: dict[str, str] = {}

    def check_new_username(username: str) -> None:
        check_username(username)
        if username in names:
            raise TAKEN(name=username)

    missing = [(None, None)] * (FEWEST_ADMINISTRATORS - len(given))
    for number, (username, name) in enumerate([*given, *missing], start=1):
        whose = f"Administrator {number}'s"
        checked = _answer(username, "--admin", f"{whose} username", check_new_username)
        names[checked] = _answer(name, "--admin", f"{whose} full name", _check_name)
    return names


def _check_name(name: str) -> None:
    check_text(name, NAME_LIMIT)


def _answer(given: str | None, option: str, question: str, check: Callable[[str], None]) -> str:
    """What the option gave, or else what is typed. A mistyped answer is asked for again."""
    while True:
        try:
            answer = input(f"{question}: ").strip() if given is None else given
            check(answer)
        except EOFError:
            raise StackError(f"{question} is missing. Give it with {option}.") from None
        except Refusal as refusal:
            if given is not None:
                raise StackError(f"{option} {given!r}: {in_english(refusal)}") from None
            print(in_english(refusal), file=sys.stderr)
        else:
            return answer
