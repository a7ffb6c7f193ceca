"""Most tests begin with the same set-up, whose services cost more than the test itself.

So it runs once, and later tests get a copy of the rows and objects that it made.
"""

from copy import deepcopy

from django.apps import apps
from django.db import connection, transaction

_recorded = {}


def replayed(key, build):
    """`build` must only add rows, and the same key must always find the same database."""
    if key not in _recorded:
        before = _rows()
        made = build()
        _recorded[key] = _inserts(_rows() - before), deepcopy(made)
        return made
    (statement, parameters), made = _recorded[key]
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement, parameters)
    return deepcopy(made)


def _rows():
    tables = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    selects = (f"SELECT '{table}', to_json(t)::text FROM {table} t" for table in tables)
    with connection.cursor() as cursor:
        cursor.execute(" UNION ALL ".join(selects))
        return set(cursor.fetchall())


def _inserts(rows):
    tables = sorted({table for table, _ in rows})
    insert = "INSERT INTO {0} SELECT * FROM json_populate_recordset(NULL::{0}, %s)"
    arrays = [f"[{','.join(row for t, row in rows if t == table)}]" for table in tables]
    return "; ".join(insert.format(table) for table in tables), arrays
