"""What the apps share in their use of PostgreSQL."""

import json
from collections.abc import Collection, Iterable, Sequence
from datetime import UTC, datetime
from functools import cache
from operator import attrgetter
from typing import Any, Self

import pgtrigger
from django.core.exceptions import EmptyResultSet
from django.db import connection, connections, models
from django.db.models.base import ModelState
from psycopg import sql
from psycopg.abc import Buffer
from psycopg.adapt import Loader

_to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class MoneyField(models.DecimalField):  # type: ignore[type-arg]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_digits": 18, "decimal_places": 2, **kwargs})


class QuicklyLoaded(models.Model):
    """For rows that are read by the thousand. Loading one sends no `pre_init` or `post_init`."""

    class Meta:
        abstract = True

    @classmethod
    def from_db(cls, db: str | None, field_names: Collection[str], values: Collection[Any]) -> Self:
        row = cls.__new__(cls)
        row._state = ModelState()
        row._state.adding, row._state.db = False, db
        vars(row).update(zip(field_names, values, strict=True))
        return row


class AnyOf(models.Lookup):  # type: ignore[type-arg]
    """`pk__any=ids` finds what `pk__in=ids` does, for values that need no conversion.

    It sends one array. `in` builds and then parses a placeholder for each of thousands of values.
    """

    lookup_name = "any"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, parameters = self.process_lhs(compiler, connection)
        if hasattr(self.rhs, "as_sql"):
            array, more = self.process_rhs(compiler, connection)
            return f"{column} = ANY({array})", (*parameters, *more)
        if not self.rhs:
            raise EmptyResultSet
        return f"{column} = ANY(%s)", (*parameters, list(self.rhs))


models.Field.register_lookup(AnyOf)
models.ForeignObject.register_lookup(AnyOf)


class _InstantLoader(Loader):
    """Django's own takes a tenth of a batch's time, since an instruction holds a dozen instants."""

    timezone = UTC  # Django keeps a loader whose zone is the connection's

    def load(self, data: Buffer) -> datetime:
        return datetime.fromisoformat(str(data, "ascii")).astimezone(UTC)


def load_instants_quickly(*, connection: Any, **kwargs: Any) -> None:
    connection.connection.adapters.register_loader("timestamptz", _InstantLoader)


def _refuse(name: str, operation: Any, message: str) -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name=name,
        when=pgtrigger.Before,
        level=pgtrigger.Statement,
        operation=operation | pgtrigger.Truncate,
        func=f"RAISE EXCEPTION '% {message}', TG_TABLE_NAME;",
    )


def append_only() -> pgtrigger.Trigger:
    return _refuse("append_only", pgtrigger.Update | pgtrigger.Delete, "is append-only")


def never_deleted() -> pgtrigger.Trigger:
    return _refuse("never_deleted", pgtrigger.Delete, "keeps all its rows")


def any_change(*field_names: str) -> pgtrigger.Q:
    """Like `pgtrigger.AnyChange`, but it can be combined with other conditions."""
    changes = {f"old__{name}__df": pgtrigger.F(f"new__{name}") for name in field_names}
    return pgtrigger.Q(**changes, _connector=pgtrigger.Q.OR)


def forbid_ignoring_triggers(*, using: str, **kwargs: Any) -> None:
    """Close pgtrigger's hatch, by which any session could switch the triggers off for itself.

    The library defines the function again with every trigger, so this follows every migration.
    """
    with connections[using].cursor() as cursor:
        cursor.execute(
            "CREATE OR REPLACE FUNCTION public._pgtrigger_should_ignore(trigger_name NAME) "
            "RETURNS BOOLEAN LANGUAGE sql IMMUTABLE AS 'SELECT false'"
        )


def given_fields(model: type[models.Model]) -> list["models.Field[Any, Any]"]:
    """Those that an insert names. The database fills in the others."""
    fields: Iterable[Any] = model._meta.concrete_fields
    return [field for field in fields if not field.db_returning]


def insert_many(new: Iterable[models.Model]) -> None:
    """Add rows with COPY, under the same constraints and triggers as any insert.

    `bulk_create` takes several times as long. Unlike it, this does not read back the keys and
    defaults that the database gives.
    """
    if not (rows := list(new)):
        return
    statement, fields = _copying(type(rows[0]))
    read = attrgetter(*(field.attname for field in fields))
    as_json = [place for place, field in enumerate(fields) if isinstance(field, models.JSONField)]
    with (
        connection.wrap_database_errors,
        connection.cursor() as cursor,
        cursor.copy(statement) as copy,
    ):
        for row in rows:
            values = list(read(row))
            for place in as_json:
                values[place] = _to_json(values[place])
            copy.write_row(values)


@cache
def _copying(model: type[models.Model]) -> tuple[str, list["models.Field[Any, Any]"]]:
    fields = given_fields(model)
    statement = sql.SQL("COPY {table} ({columns}) FROM STDIN").format(
        table=sql.Identifier(model._meta.db_table),
        columns=sql.SQL(", ").join(sql.Identifier(str(field.column)) for field in fields),
    )
    return statement.as_string(), fields


def update_many(rows: Sequence[models.Model], field_names: Iterable[str]) -> None:
    """Save fields of many rows in one statement.

    `bulk_update` builds a CASE branch for every row and field, which is too slow for a batch.
    """
    if not rows:
        return
    statement, fields = _updating(type(rows[0]), frozenset(field_names))
    records = [{field.column: getattr(row, field.attname) for field in fields} for row in rows]
    with connection.cursor() as cursor:
        cursor.execute(statement, [json.dumps(records, default=str)])


@cache
def _updating(
    model: type[models.Model], names: frozenset[str]
) -> tuple[str, list["models.Field[Any, Any]"]]:
    meta = model._meta
    fields = [field for field in meta.concrete_fields if field.name in names]
    statement = sql.SQL(
        "UPDATE {table} AS target SET {assignments} "
        "FROM jsonb_populate_recordset(NULL::{table}, %s::jsonb) AS source "
        "WHERE target.{pk} = source.{pk}"
    ).format(
        table=sql.Identifier(meta.db_table),
        pk=sql.Identifier(str(meta.pk.column)),
        assignments=sql.SQL(", ").join(
            sql.SQL("{0} = source.{0}").format(sql.Identifier(str(field.column)))
            for field in fields
        ),
    )
    return statement.as_string(), [meta.pk, *fields]
