"""Queries that are turned into SQL once, for the reads that every step and every page repeats.

Django takes several times as long to build and compile a small query as PostgreSQL takes to run it.

    @compiled
    def accounts_of(fund_id: int) -> QuerySet[CashAccount]:
        return CashAccount.objects.filter(fund=fund_id)

    accounts_of(fund.pk)  # a list, read afresh at each call

The function runs only once, with a placeholder for each argument. So it may hand its arguments to
lookups and do nothing else with them, and whatever else varies must become an argument too.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from datetime import date
from functools import partial, wraps
from typing import Any, Concatenate, NoReturn, ParamSpec, Protocol, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Expression, Model, QuerySet
from django.db.models.query import (  # type: ignore[attr-defined]
    ModelIterable,
    ValuesListIterable,
    get_related_populators,
)
from django.db.transaction import TransactionManagementError

MOST_PEOPLE_KEPT = 200


class Scoped(Protocol):
    @property
    def scope(self) -> Hashable:
        """All about a person that a query may depend on."""


P = ParamSpec("P")
Row = TypeVar("Row")
Person = TypeVar("Person", bound=Scoped)


def compiled(build: Callable[P, QuerySet[Any, Row]]) -> Callable[P, list[Row]]:
    """For whole rows, with or without `select_related`, or for the tuples of `values_list`.

    Arguments are positional and never None. Match a collection with `__any`, not `__in`.
    """
    statement = None

    @wraps(build)
    def run(*arguments: Any) -> list[Row]:
        nonlocal statement
        statement = statement or _Statement(build, len(arguments))
        return statement.run(arguments)

    return run  # type: ignore[return-value]


def compiled_per_person(
    build: Callable[Concatenate[Person, P], QuerySet[Any, Row]],
) -> Callable[Concatenate[Person, P], list[Row]]:
    """The first argument is a real person, and the function runs once for each `scope`."""
    statements: dict[Hashable, _Statement] = {}

    @wraps(build)
    def run(actor: Person, *arguments: Any) -> list[Row]:
        if (statement := statements.get(actor.scope)) is None:
            if len(statements) >= MOST_PEOPLE_KEPT:
                statements.clear()
            statement = statements[actor.scope] = _Statement(partial(build, actor), len(arguments))
        return statement.run(arguments)

    return run  # type: ignore[return-value]


def _refuse_query(*_details: Any) -> NoReturn:
    raise TypeError("What this reads would stay as it is now. Make it an argument or a subquery.")


def _sendable(argument: Any) -> Any:
    if argument is None:
        raise TypeError("In SQL nothing equals None, so this query would silently find nothing.")
    is_array = isinstance(argument, Collection) and not isinstance(argument, str)
    return list(argument) if is_array else argument


class _Placeholder(Expression):
    def __init__(self, position: int) -> None:
        super().__init__()
        self.position = position

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        return "%s", [self]


class _Statement:
    """It keeps no connection and no rows, so all threads share it."""

    def __init__(self, build: Callable[..., Any], argument_count: int) -> None:
        with connections[DEFAULT_DB_ALIAS].execute_wrapper(_refuse_query):
            rows = build(*map(_Placeholder, range(argument_count)))
        compiler = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        self._sql, self._parameters = compiler.as_sql()
        if any(isinstance(each, date) for each in self._parameters):
            raise TypeError("A date or time would stay as it is now. Make it an argument.")
        shape = rows._iterable_class
        if shape not in (ModelIterable, ValuesListIterable) or rows._prefetch_related_lookups:
            raise TypeError("Only whole rows without prefetching, or tuples, can be compiled.")
        self._locks = rows.query.select_for_update
        self._converters = compiler.get_converters([column for column, *_ in compiler.select])
        self._load = _model_loader(compiler) if shape is ModelIterable else tuple

    def run(self, arguments: Sequence[object]) -> list[Any]:
        connection = connections[DEFAULT_DB_ALIAS]
        if self._locks and not connection.in_atomic_block:
            raise TransactionManagementError("Outside a transaction a lock ends at once.")
        parameters = [
            _sendable(arguments[each.position]) if isinstance(each, _Placeholder) else each
            for each in self._parameters
        ]
        with connection.cursor() as cursor:
            cursor.execute(self._sql, parameters)
            found = cursor.fetchall()
        return [self._load(self._converted(row, connection)) for row in found]

    def _converted(self, row: Iterable[Any], connection: Any) -> list[Any]:
        values = list(row)
        for place, (converters, column) in self._converters.items():
            for convert in converters:
                values[place] = convert(values[place], column, connection)
        return values


def _model_loader(compiler: Any) -> Callable[[list[Any]], Model]:
    """What iterating over a query set does with each row."""
    model, own = compiler.klass_info["model"], compiler.klass_info["select_fields"]
    names = [compiler.select[place][0].target.attname for place in own]
    related = get_related_populators(compiler.klass_info, compiler.select, DEFAULT_DB_ALIAS)
    annotations = compiler.annotation_col_map

    def load(values: list[Any]) -> Model:
        row: Model = model.from_db(DEFAULT_DB_ALIAS, names, values[own[0] : own[-1] + 1])
        for relation in related:
            relation.populate(values, row)
        for name, place in annotations.items():
            setattr(row, name, values[place])
        return row

    return load
