from datetime import date

from django.urls import path, register_converter

from banking.views.reconciliation import days, items, lists


class DateConverter:
    regex = "[0-9]{4}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(value)

    def to_url(self, value: date | str) -> str:
        return str(value)


register_converter(DateConverter, "iso_date")

app_name = "reconciliation"

_DAY = "funds/<slug:code>/reconciliation/<slug:number>/<iso_date:date>/"
_ITEM = "reconciliation/items/<int:pk>/"
_STATEMENT = "reconciliation/statements/<int:pk>/"

urlpatterns = [
    path("reconciliation/", lists.overview, name="overview"),
    path("reconciliation/import/", lists.import_statement, name="import"),
    path("reconciliation/breaks/", lists.breaks, name="breaks"),
    path("reconciliation/statements/", lists.statements, name="statements"),
    path(_STATEMENT, lists.statement, name="statement"),
    path(f"{_STATEMENT}file/", lists.statement_file, name="statement_file"),
    path(f"{_STATEMENT}withdraw/", lists.withdraw, name="withdraw"),
    path(_ITEM, items.item, name="item"),
    path(f"{_ITEM}enter/", items.enter, name="enter"),
    path(f"{_ITEM}match/", items.match, name="match"),
    path(f"{_ITEM}unmatch/", items.unmatch, name="unmatch"),
    path(f"{_ITEM}explain/", items.explain, name="explain"),
    path("funds/<slug:code>/reconciliation/", days.fund_days, name="fund"),
    path(_DAY, days.day, name="day"),
    path(f"{_DAY}sign-off/", days.sign_off, name="sign_off"),
]
