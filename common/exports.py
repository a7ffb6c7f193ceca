"""A list as a workbook or a CSV file, answered by the same view that shows the list.

    COLUMNS = [Column(_("Number"), "number"), Column(_("Fund"), lambda each: str(each.fund))]

    if exports.wanted(request):
        return exports.respond(request, _("Instructions"), COLUMNS, instructions)

So an export has the scope and the filter of its page. `parts/export.html` makes the links.
"""

import re
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from operator import attrgetter
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponseBase, HttpResponseRedirect
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from common import clock, rates, wording
from common.phrases import Labelled
from common.tables.sheets import MOST_ROWS
from common.tables.writing import CSV, XLSX, Heading, Value, csv_chunks, write_xlsx

CONTENT_TYPES = {"xlsx": XLSX, "csv": CSV}
_ROWS_IN_MEMORY = 1_000
_LONGEST_NAME = 80


@dataclass(frozen=True)
class Column:
    """Text stays text and a Decimal is a number; a `Labelled` member or a bool is put in words."""

    heading: StrOrPromise
    source: str | Callable[[Any], object]  # a dotted attribute or method, or a function of the row
    width: int = 20  # in Latin characters; an instant needs 20

    @property
    def getter(self) -> Callable[[Any], object]:
        if not isinstance(self.source, str):
            return self.source
        get = attrgetter(self.source)
        return lambda row: found() if callable(found := get(row)) else found


def wanted(request: HttpRequest, name: str = "") -> bool:
    """`name` tells apart the lists of a page that has several."""
    query = request.GET
    is_export = request.method == "GET" and query.get("export") in CONTENT_TYPES
    return is_export and query.get("list", "") == name


def respond(
    request: HttpRequest,
    title: StrOrPromise,
    columns: Sequence[Column],
    rows: QuerySet[Any] | Collection[Any],
    *,
    through: Callable[[Iterable[Any]], Iterable[Any]] = iter,
) -> HttpResponseBase:
    """Every row in the order given, or none: a list cut short would pass for the whole.

    `through` turns the rows, as they come from the database, into what the columns read.
    """
    rates.DOCUMENTS.spend(request.user.pk)
    if (rows[: MOST_ROWS + 1].count() if isinstance(rows, QuerySet) else len(rows)) > MOST_ROWS:
        return _too_many(request)
    source = rows.iterator(_ROWS_IN_MEMORY) if isinstance(rows, QuerySet) else rows
    headings = [Heading(str(column.heading), column.width) for column in columns]
    values = _values(columns, through(source))
    extension = request.GET["export"]
    # Written whole before it is sent, so that a failure midway is an error and not a short file.
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    if extension == "xlsx":
        write_xlsx(file, headings, values, title=str(title))
    else:
        file.writelines(csv_chunks(headings, values))
    file.seek(0)
    name = f"{_safe(str(title))}-{clock.now():%Y%m%d-%H%M}.{extension}"
    return FileResponse(
        file, content_type=CONTENT_TYPES[extension], as_attachment=True, filename=name
    )


def _too_many(request: HttpRequest) -> HttpResponseRedirect:
    text = _("An export holds at most %(limit)s rows. Narrow the list, then export it in parts.")
    messages.error(request, text % {"limit": f"{MOST_ROWS:,}"})
    query = request.GET.copy()
    del query["export"]
    return HttpResponseRedirect(f"?{query.urlencode()}")


def _values(columns: Sequence[Column], rows: Iterable[Any]) -> Iterator[list[Value]]:
    getters = [column.getter for column in columns]
    return ([_value(get(row)) for get in getters] for row in rows)


def _value(value: object) -> Value:
    match value:
        case Labelled():
            return wording.label(value)
        case bool():
            return _("Yes") if value else _("No")
        case None | int() | Decimal() | date() | time():
            return value
    return str(value)


def _safe(title: str) -> str:
    return re.sub(r"[\W_]+", "-", title)[:_LONGEST_NAME].strip("-") or "export"
