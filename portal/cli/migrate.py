"""Bring the database's tables up to date."""

from argparse import ArgumentParser, Namespace

from portal.stack.preflight import require_database


def add_arguments(parser: ArgumentParser) -> None:
    """It takes none."""


def run(arguments: Namespace) -> None:
    import django
    from django.core.management import call_command

    django.setup()
    require_database()
    call_command("migrate", interactive=False)
