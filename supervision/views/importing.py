"""Proposing a whole list, or many payees, from a file that is previewed first."""

from collections.abc import Sized
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views import View

from common import wording
from common.bank_details import BankDetails
from common.file_checks import LARGEST_FILE
from common.table_preview import preview_of
from common.tables.results import Table
from common.tables.writing import XLSX
from common.views import flashing_refusals
from funds.models import Fund
from funds.queries import get_fund
from funds.rules.vocabulary import Role
from funds.services.work import require_role
from funds.views.request import PageRequest
from supervision.forms.importing import PreviewedForm, UploadForm
from supervision.rules import reading
from supervision.rules.lists import ListKind, Party
from supervision.services import payees, proposing
from supervision.views.pages import chosen_funds, list_named


class ImportPage(View):
    """Of payees, unless the route names a list."""

    request: PageRequest

    @cached_property
    def fund(self) -> Fund:
        fund = get_fund(self.request.user, self.kwargs["code"])
        require_role(self.request.user, Role.STAFF)
        return fund

    @cached_property
    def kind(self) -> ListKind | None:
        return list_named(self.kwargs["kind"]) if "kind" in self.kwargs else None

    @property
    def title(self) -> str:
        return wording.label(self.kind) if self.kind else _("Payee register")

    @property
    def list_address(self) -> str:
        if self.kind:
            return reverse("supervision:list", args=[self.fund.code, self.kind])
        return reverse("fund_payees", args=[self.fund.code])

    def get(self, request: PageRequest, **_route: str) -> HttpResponse:
        return self._template() if "template" in request.GET else self._page(UploadForm())

    def post(self, request: PageRequest, **_route: str) -> HttpResponse:
        fund = self.fund
        return self._propose(fund) if "rows" in request.POST else self._preview()

    def _template(self) -> HttpResponse:
        name = content_disposition_header(True, f"{self.fund.code} {self.title}.xlsx")
        layout = reading.LAYOUTS[self.kind] if self.kind else reading.PAYEES
        content = reading.template(layout, self.title, english=get_language() == "en")
        return HttpResponse(content, XLSX, headers={"Content-Disposition": str(name)})

    def _read(self, content: bytes) -> tuple[Table, list[Any]]:
        if self.kind:
            table, parties = reading.read_parties(content, self.kind)
            return table, [[each.name, each.licensed] for each in parties]
        table, found = reading.read_payees(content)
        return table, [vars(each) for each in found]

    def _preview(self) -> HttpResponse:
        form = UploadForm(self.request.POST, self.request.FILES)
        if form.is_valid():
            with form.showing_refusals():
                table, rows = self._read(form.cleaned_data["file"].read(LARGEST_FILE + 1))
                previewed = None if table.problems else self._previewed(rows=rows)
                shown = {"preview": preview_of(table), "previewed": previewed, "count": len(rows)}
                return self._page(UploadForm(), **shown)
        return self._page(form)

    def _previewed(self, data: Any = None, *, rows: object = None) -> PreviewedForm:
        return PreviewedForm(data, page=self.request.path, rows=rows, across_funds=bool(self.kind))

    def _propose(self, fund: Fund) -> HttpResponse:
        form, actor = self._previewed(self.request.POST), self.request.user
        if not form.is_valid():
            messages.error(self.request, _("Choose the file again."))
            return redirect(self.request.path)
        rows = form.cleaned_data["rows"]
        new: Sized
        with flashing_refusals(self.request):
            if self.kind:
                codes = chosen_funds(actor, fund, every_fund=form.cleaned_data["every_fund"])
                parties = [Party(self.kind, *row) for row in rows]
                new = proposing.propose_names(actor=actor, fund_codes=codes, parties=parties)
            else:
                details = [BankDetails(**row) for row in rows]
                new = payees.propose_payees(actor=actor, fund_code=fund.code, payees=details)
            text = _("Sent to the custodian: %(count)s. Any that were already there are unchanged.")
            messages.success(self.request, text % {"count": len(new)})
        return redirect(self.list_address)

    def _page(self, form: UploadForm, **more: object) -> HttpResponse:
        context = {"fund": self.fund, "title": self.title, "back": self.list_address, "form": form}
        return render(self.request, "supervision/import.html", context | more)
