"""Pages of a long list, newest first, at a cost that does not grow with the list."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, TypeVar

from django.db.models import Model, QuerySet
from django.http import HttpRequest

from common.compiled import Person, compiled_per_person

PAGE_SIZE = 50
_LONGEST_CURSOR = 18

M = TypeVar("M", bound=Model)


@dataclass(frozen=True)
class Page(Generic[M]):
    rows: list[M]
    is_first: bool
    next_cursor: int | None


def page_of(rows: QuerySet[M], request: HttpRequest, *, key: str = "id", by: str = "") -> Page[M]:
    """The rows below the `before` parameter, by a whole-number key that only ever grows.

    A list that ends in the past should be ordered `by` its date first. In the key's order alone,
    PostgreSQL would pass over every later row to find the first.
    """
    cursor = request.GET.get("before", "")
    resumed = cursor.isdecimal() and len(cursor) <= _LONGEST_CURSOR
    if resumed and not by:
        rows = rows.filter(**{f"{key}__lt": int(cursor)})
    elif resumed:
        last = rows.filter(**{key: int(cursor)}).values_list(by, flat=True).first()
        if resumed := last is not None:  # or else it has left the list, which starts again
            shown = {by: last, f"{key}__gte": int(cursor)}
            rows = rows.filter(**{f"{by}__lte": last}).exclude(**shown)
    found = list(rows.order_by(*(f"-{name}" for name in (by, key) if name))[: PAGE_SIZE + 1])
    more = len(found) > PAGE_SIZE
    return Page(found[:PAGE_SIZE], not resumed, getattr(found[-2], key) if more else None)


def first_few(rows: QuerySet[M], most: int) -> list[M]:
    """For a list that is usually empty. Asking that is far cheaper than building all its joins."""
    return list(rows[:most]) if rows.exists() else []


def has_any(rows: Callable[..., QuerySet[Any, Any]], actor: Person, *arguments: object) -> bool:
    """`rows(actor, *arguments).exists()`, compiled. Give a lasting function, not a new lambda."""
    return bool(_first_key(rows)(actor, *arguments))


@cache
def _first_key(rows: Callable[..., QuerySet[Any, Any]]) -> Callable[..., list[Any]]:
    def first_key(*arguments: Any) -> QuerySet[Any, Any]:
        return rows(*arguments).prefetch_related(None).order_by().values_list("pk")[:1]

    return compiled_per_person(first_key)


def first_few_of(
    most: int, rows: Callable[..., QuerySet[M]], actor: Person, *arguments: object
) -> list[M]:
    """As `first_few`, for what a page asks again and again. An empty list is not even built."""
    return list(rows(actor, *arguments)[:most]) if has_any(rows, actor, *arguments) else []
