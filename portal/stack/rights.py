"""The rights of a database role that runs the portal without owning its tables.

Only an owner can disable a trigger, so such a role is bound by every one of them.
"""

from collections.abc import Iterator

import pgtrigger.registry
from django.db import connection, transaction
from psycopg import sql

from portal.stack import StackError

_USUAL = ("SELECT", "INSERT", "UPDATE", "DELETE")
# What a trigger refuses is not granted either.
_WITHHELD = {"append_only": {"UPDATE", "DELETE"}, "never_deleted": {"DELETE"}}

# Through any role that it can become. On PostgreSQL 15, one that creates roles can become most.
_POWERS = """
    SELECT
        bool_or(rolsuper OR rolname IN ('pg_write_server_files', 'pg_execute_server_program')),
        bool_or(rolcreaterole),
        bool_or(rolname = current_user OR oid IN (
            SELECT datdba FROM pg_database WHERE datname = current_database()
            UNION SELECT nspowner FROM pg_namespace WHERE nspname = current_schema()
            UNION SELECT relowner FROM pg_class WHERE relnamespace = current_schema()::regnamespace
        )),
        has_parameter_privilege(%(role)s, 'session_replication_role', 'SET')
    FROM pg_roles WHERE pg_has_role(%(role)s, oid, 'MEMBER')
"""
_POWER_NAMES = (
    "has a superuser's powers",
    "can create roles",
    "owns the database, its schema or its tables, or can become their owner",
    "can set session_replication_role",
)


def require_powerless(role: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM pg_roles WHERE rolname::text = %s", [role])
        if not cursor.fetchone():
            raise StackError(f"There is no role {role!r}. Create it with CREATE ROLE ... LOGIN.")
        cursor.execute(_POWERS, {"role": role})
        for power, has_it in zip(_POWER_NAMES, cursor.fetchone(), strict=True):
            if has_it:
                raise StackError(f"{role} {power}, so it could disable a trigger. Name another.")


@transaction.atomic
def grant(role: str) -> None:
    """Replaces whatever the role had, so it is also right after a later migration."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT current_database(), current_schema()")
        database, schema = map(sql.Identifier, cursor.fetchone())
        names = {"role": sql.Identifier(role), "database": database, "schema": schema}
        statements = [
            # A temporary table would stand in for the one of its name that a trigger consults.
            "REVOKE TEMPORARY ON DATABASE {database} FROM PUBLIC, {role}",
            "GRANT CONNECT ON DATABASE {database} TO {role}",
            "REVOKE CREATE ON SCHEMA {schema} FROM PUBLIC, {role}",
            "GRANT USAGE ON SCHEMA {schema} TO {role}",
            "REVOKE ALL ON ALL TABLES IN SCHEMA {schema} FROM {role}",
            "REVOKE ALL ON ALL SEQUENCES IN SCHEMA {schema} FROM {role}",
            "GRANT SELECT ON ALL TABLES IN SCHEMA {schema} TO {role}",  # enough for a backup
            "GRANT USAGE, SELECT ON ALL SEQUENCES IN SCHEMA {schema} TO {role}",
        ]
        for statement in statements:
            cursor.execute(sql.SQL(statement).format(**names).as_string())
        for table, rights in _rights_by_table():
            statement = f"GRANT {', '.join(rights)} ON {{table}} TO {{role}}"
            cursor.execute(
                sql.SQL(statement).format(table=sql.Identifier(table), **names).as_string()
            )


def _rights_by_table() -> Iterator[tuple[str, list[str]]]:
    withheld = {
        (model._meta.db_table, right)
        for model, trigger in pgtrigger.registry.registered()
        for right in _WITHHELD.get(str(trigger.name), ())
    }
    for table in connection.introspection.django_table_names(only_existing=True):
        yield table, [right for right in _USUAL if (table, right) not in withheld]
