"""Lets tests get past the triggers, as only the tables' owner can."""

from contextlib import contextmanager

from django.db import connection, transaction


@contextmanager
def triggers_off(*tables):
    def switch(position):
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        for table in tables:
            cursor.execute(f'ALTER TABLE "{table}" {position} TRIGGER USER')

    with transaction.atomic(), connection.cursor() as cursor:
        switch("DISABLE")
        yield
        switch("ENABLE")
        cursor.execute("SET CONSTRAINTS ALL DEFERRED")


def empty_database(calendar_years):
    """Back to how the migrations left it."""
    from funds.models import CalendarYear

    tables = set(connection.introspection.django_table_names(only_existing=True))
    tables -= {"django_content_type", "auth_permission"}
    with triggers_off(*tables), connection.cursor() as cursor:
        cursor.execute("TRUNCATE " + ", ".join(f'"{table}"' for table in tables))
        CalendarYear.objects.bulk_create(calendar_years)
