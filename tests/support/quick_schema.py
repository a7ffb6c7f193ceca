"""The demo's quick first migration, for tests that are not about migrating.

Run as a program, it is `tuoguan` with that migration.
"""

import sys
from contextlib import contextmanager
from unittest.mock import patch

from django.core import management

from portal import cli
from portal.stack.demo_schema import migrate_if_new

QUICK_TUOGUAN = (sys.executable, "-m", "tests.support.quick_schema")


@contextmanager
def migrating_quickly():
    call_command = management.call_command

    def after_the_quick_migration(*arguments, **options):
        migrate_if_new()
        call_command(*arguments, **options)

    with patch.object(management, "call_command", after_the_quick_migration):
        yield


if __name__ == "__main__":
    with migrating_quickly():
        sys.exit(cli.main(sys.argv[1:]))
