"""The `tuoguan` command.

Each command is a module with a docstring, `add_arguments` and `run`. Anything heavy is imported
inside `run`, so that `--help` is quick and a supervisor stays free of Django.
"""

import os
import sys
from collections.abc import Sequence

from portal.cli import (
    audit,
    backup,
    beat,
    demo,
    fees,
    init,
    invite,
    migrate,
    read,
    restore,
    rotate_key,
    serve,
    web,
    worker,
)
from portal.cli.arguments import Parser
from portal.stack import StackError

COMMANDS = {
    "demo": demo,
    "init": init,
    "serve": serve,
    "invite": invite,
    "rotate-key": rotate_key,
    "web": web,
    "worker": worker,
    "beat": beat,
    "migrate": migrate,
    "backup": backup,
    "restore": restore,
    "audit": audit,
    "read": read,
    "fees": fees,
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
    try:
        COMMANDS[arguments.command].run(arguments)
    except (StackError, OSError) as error:
        print(f"tuoguan {arguments.command}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def build_parser() -> Parser:
    parser = Parser(
        prog="tuoguan",
        description="The portal through which a fund manager instructs its custodian bank to pay.",
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, module in COMMANDS.items():
        summary = module.__doc__
        module.add_arguments(commands.add_parser(name, help=summary, description=summary))
    return parser
