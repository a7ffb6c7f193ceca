"""Checks that turn a missing piece of configuration into one clear sentence."""

from portal.stack import StackError

SHORTEST_SECRET_KEY = 32


def require_secret_key() -> None:
    from django.conf import settings
    from django.core.exceptions import ImproperlyConfigured

    try:
        key = settings.SECRET_KEY
    except ImproperlyConfigured:
        raise StackError(
            "There is no secret key. Set TUOGUAN_SECRET_KEY, "
            "or point TUOGUAN_DATA at a data folder that holds one."
        ) from None
    if len(key) < SHORTEST_SECRET_KEY:
        raise StackError(
            f"The secret key must have at least {SHORTEST_SECRET_KEY} characters. "
            "`openssl rand -hex 32` makes one for TUOGUAN_SECRET_KEY."
        )

    from common import sealing

    try:
        sealing.read_keys()
    except sealing.KeyFault as fault:
        raise StackError(str(fault)) from None


def require_readable_secrets() -> None:
    from common import sealing

    try:
        sealing.check_all()
    except sealing.KeyFault as fault:
        raise StackError(str(fault)) from None


def require_database() -> None:
    from django.db import OperationalError, connection

    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise StackError(f"PostgreSQL cannot be reached. Check DATABASE_URL.\n{error}") from None


def owns_tables() -> bool:
    """In an empty database, whether this role may create them."""
    from django.db import connection

    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT coalesce("
            "(SELECT pg_has_role(relowner, 'USAGE') FROM pg_class"
            " WHERE oid = to_regclass('django_migrations')), "
            "has_schema_privilege(current_schema(), 'CREATE'), false)"
        )
        return bool(cursor.fetchone()[0])


def require_owner() -> None:
    if not owns_tables():
        raise StackError(
            "The role in DATABASE_URL does not own the tables. Give this command their owner's."
        )


def require_migrated() -> None:
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor

    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise StackError(
            "The tables are older than this version. "
            "As their owner, run `tuoguan migrate --grant ROLE`."
        )


def require_unused_database() -> None:
    """Asked before a migration can alter another installation's tables."""
    if _holds_a_demo() or _holds_people():
        raise StackError(
            "The database already holds a demo or an installation. "
            "Point DATABASE_URL at an empty database, or unset it."
        )


def require_installed_database() -> None:
    if _holds_a_demo():
        raise StackError(
            "The database is a demo's, whose passwords are public. Check DATABASE_URL."
        )
    if not _holds_people():
        raise StackError(
            "The database holds no installation. Give DATABASE_URL the value that it had for "
            "`tuoguan init`, or run that again if it did not finish."
        )


def _holds_a_demo() -> bool:
    from django.db import connection

    return "demo_folder" in connection.introspection.table_names()


def _holds_people() -> bool:
    from django.db import connection

    from funds.models import User

    return User._meta.db_table in connection.introspection.table_names() and User.objects.exists()


def require_broker() -> None:
    from kombu.exceptions import OperationalError

    from portal.celery import app

    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=1)
    except OperationalError as error:
        raise StackError(f"Redis cannot be reached. Check REDIS_URL.\n{error}") from None
