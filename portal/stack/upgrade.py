"""The first child of `serve`: checks the servers, and applies a new version's migrations."""

import sys

import django
from django.core.management import call_command

from portal.stack import StackError, preflight


def main() -> None:
    django.setup()
    preflight.require_secret_key()
    preflight.require_database()
    preflight.require_installed_database()
    preflight.require_broker()
    if preflight.owns_tables():
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    else:
        preflight.require_migrated()
    preflight.require_readable_secrets()


if __name__ == "__main__":
    try:
        main()
    except StackError as refusal:
        sys.exit(str(refusal))
