"""Bring the database's tables up to date, as the role that owns them."""

from argparse import ArgumentParser, Namespace

from portal.stack import preflight


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--grant",
        metavar="ROLE",
        help="then give this role the rights that web and worker need, and no others",
    )


def run(arguments: Namespace) -> None:
    import django
    from django.core.management import call_command

    django.setup()
    from portal.stack import rights

    preflight.require_database()
    preflight.require_owner()
    if arguments.grant is not None:
        rights.require_powerless(arguments.grant)
    call_command("migrate", interactive=False)
    if arguments.grant is not None:
        rights.grant(arguments.grant)
        print(f"{arguments.grant} may now use the tables, and cannot alter them.")
