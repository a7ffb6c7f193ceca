"""The demo's first child: claims the database, migrates it and loads the sample data.

One process does all three, because loading Django takes longer than most of the work.
"""

import sys

import django
from django.contrib.auth import get_user_model
from django.core.management import CommandError, call_command
from django.db import connection

from portal.stack import StackError
from portal.stack.demo_schema import migrate_if_new
from portal.stack.folder import DataFolder
from portal.stack.preflight import require_broker, require_database


def main(seed_options: list[str]) -> None:
    django.setup()
    require_database()
    require_broker()
    claim_database(DataFolder.locate())
    migrate_if_new()
    call_command("migrate", interactive=False, verbosity=0)
    call_command("seed_demo", *seed_options)


def claim_database(folder: DataFolder) -> None:
    """Refuse another installation's database before a migration can alter it."""
    with connection.cursor() as cursor:
        # Held until this process ends, so that two new demos cannot both find it empty.
        cursor.execute("SELECT pg_advisory_lock(hashtext('demo_folder'))")
        tables = connection.introspection.table_names(cursor)
        if "demo_folder" in tables:
            cursor.execute("SELECT 1 FROM demo_folder WHERE id = %s", [folder.read_id()])
            if cursor.fetchone():
                return
        users = get_user_model()
        if users._meta.db_table in tables and users._default_manager.exists():
            raise StackError(
                "The database already holds the data of another demo or of a real installation. "
                "Point DATABASE_URL at an empty database, or unset it."
            )
        if folder.demo_accounts.exists():
            raise StackError(
                "This demo keeps its data in another database. "
                "Give DATABASE_URL the value it had, or name a new folder with --data."
            )
        cursor.execute("DROP TABLE IF EXISTS demo_folder")
        cursor.execute("CREATE TABLE demo_folder (id text PRIMARY KEY)")
        cursor.execute("INSERT INTO demo_folder VALUES (%s)", [folder.read_id()])


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except (CommandError, StackError) as refusal:
        sys.exit(str(refusal))
