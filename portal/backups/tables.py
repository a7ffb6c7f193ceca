"""The database's rows, in PostgreSQL's own COPY text. The tables come from the migrations.

Unlike pg_dump, this needs no program of the server's version, restores into an older server, and
lets a restore pause the payments in the transaction that loads them.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from psycopg import sql

from common import clock
from portal.backups.archive import CHUNK, Reader, Snapshot, Writer, table_member
from portal.stack import StackError

# Without the sessions, nobody who logged out after the backup is logged in by a restore.
_LEFT_OUT = ["django_migrations", "django_session", "demo_folder"]
_COLUMNS = """
    SELECT relname::text, array_agg(attname::text ORDER BY attnum)
    FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
    WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r' AND relname <> ALL (%s)
        AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
    GROUP BY relname ORDER BY relname
"""
_SEQUENCES = """
    SELECT sequencename, last_value FROM pg_sequences
    WHERE schemaname = current_schema() AND last_value IS NOT NULL
"""


@contextmanager
def long_transaction(mode: str = "READ WRITE") -> Iterator[None]:
    """Free of the time limits that suit a request."""
    with transaction.atomic(durable=True), connection.cursor() as cursor:
        cursor.execute(f"SET TRANSACTION {mode}")
        cursor.execute("SET LOCAL statement_timeout = 0")
        cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
        yield


@contextmanager
def one_instant() -> Iterator[Snapshot]:
    """Every query in the block sees the database as it was at its start, and blocks no writer."""
    taken_at = clock.now()  # first, so that whatever was done before it is surely in the backup
    with long_transaction("ISOLATION LEVEL REPEATABLE READ, READ ONLY"):
        migrations = sorted(MigrationRecorder(connection).applied_migrations())
        with connection.cursor() as cursor:
            cursor.execute(_SEQUENCES)
            sequences = dict(cursor.fetchall())
        yield Snapshot(taken_at, migrations, _columns(), sequences)


def dump(snapshot: Snapshot, writer: Writer) -> None:
    with connection.cursor() as cursor, connection.wrap_database_errors:
        for table, columns in snapshot.columns.items():
            with cursor.copy(_copying("COPY {} ({}) TO STDOUT", table, columns)) as rows:
                writer.add(table_member(table), _gathered(rows))


def create(snapshot: Snapshot) -> None:
    """Make the tables as they were when the backup was taken."""
    executor, wanted = MigrationExecutor(connection), set(snapshot.migrations)
    loader = executor.loader
    known = {
        *loader.disk_migrations,
        *(k for m in loader.replacements.values() for k in m.replaces),
    }
    if unknown := sorted(wanted - known):
        raise StackError(
            f"The backup needs the migration {'.'.join(unknown[0])}, which this version lacks. "
            "Restore it with the version that made it, or a newer one."
        )
    if set(loader.applied_migrations) - wanted:
        raise StackError(
            "The database has newer tables than the backup. Point DATABASE_URL at an empty one."
        )
    # Only the last ones are named. Django reads one that another brings along as a step back.
    nodes = [node for key, node in loader.graph.node_map.items() if key in wanted]
    last = [each.key for each in nodes if not any(child.key in wanted for child in each.children)]
    executor.migrate(sorted(last))


def load(reader: Reader) -> list[str]:
    """Call within a transaction. Returns the backup's tables that are not the portal's."""
    snapshot, ours = reader.manifest.snapshot, _columns()
    for table, columns in ours.items():
        if set(columns) != set(snapshot.columns.get(table, ())):
            raise StackError(f"The table {table} is not as the backup has it.")
    names = [connection.ops.quote_name(table) for table in ours]
    with connection.cursor() as cursor, connection.wrap_database_errors:
        # The triggers guard changes, and would refuse rows that have been through them already.
        cursor.execute("; ".join(f"ALTER TABLE {name} DISABLE TRIGGER USER" for name in names))
        cursor.execute(f"TRUNCATE {', '.join(names)}")  # what the migrations put there
        for table in ours:
            statement = _copying("COPY {} ({}) FROM STDIN", table, snapshot.columns[table])
            with cursor.copy(statement) as copy:
                for chunk in reader.chunks(table_member(table)):
                    copy.write(chunk)
        connection.check_constraints()
        cursor.execute("; ".join(f"ALTER TABLE {name} ENABLE TRIGGER USER" for name in names))
        for sequence, value in snapshot.sequences.items():
            cursor.execute("SELECT setval(to_regclass(quote_ident(%s)), %s)", [sequence, value])
        cursor.execute(f"ANALYZE {', '.join(names)}")
    return sorted(set(snapshot.columns) - set(ours))


def _columns() -> dict[str, list[str]]:
    with connection.cursor() as cursor:
        cursor.execute(_COLUMNS, [_LEFT_OUT])
        return dict(cursor.fetchall())


def _copying(statement: str, table: str, columns: list[str]) -> sql.Composed:
    listed = sql.SQL(", ").join(map(sql.Identifier, columns))
    return sql.SQL(statement).format(sql.Identifier(table), listed)


def _gathered(rows: Iterable[memoryview]) -> Iterator[bytes]:
    """PostgreSQL sends a row at a time, which is slow to compress and to hash."""
    gathered = bytearray()
    for row in rows:
        gathered += row
        if len(gathered) >= CHUNK:
            yield bytes(gathered)
            gathered.clear()
    yield bytes(gathered)
