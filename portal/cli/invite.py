"""Print fresh invitation links for the custodian's administrators."""

from argparse import ArgumentParser, Namespace

from portal.cli.arguments import add_data_option


def add_arguments(parser: ArgumentParser) -> None:
    add_data_option(parser)
    parser.add_argument(
        "--reset",
        metavar="USERNAME",
        help="erase this administrator's password and authenticator, and invite them again "
        "(default: invite those who have not chosen a password)",
    )


def run(arguments: Namespace) -> None:
    from portal.stack.folder import DataFolder
    from portal.stack.installing import invite

    invite(DataFolder.locate(arguments.data), reset=arguments.reset)
