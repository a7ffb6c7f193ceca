"""Start the whole stack on 127.0.0.1 with sample data."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from portal.cli.arguments import iso_time, port


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--data",
        type=Path,
        metavar="DIR",
        help="the data folder, reused if it exists (default: $TUOGUAN_DATA, or .data)",
    )
    parser.add_argument(
        "--port", type=port, default=8000, metavar="N", help="0 takes a free one (default: 8000)"
    )
    parser.add_argument(
        "--at",
        type=iso_time,
        metavar="TIME",
        help="where a new demo's clock starts: ISO 8601, in Beijing time if it has no offset "
        "(default: 09:30 on the latest working day)",
    )


def run(arguments: Namespace) -> None:
    from portal.stack.demo import run_demo
    from portal.stack.folder import DataFolder

    run_demo(DataFolder.locate(arguments.data), port=arguments.port, at=arguments.at)
