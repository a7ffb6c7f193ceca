from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from common import exports, wording
from common.exports import Column
from common.paging import page_of
from funds.views.request import PageRequest
from instructions.forms.search import SearchForm
from instructions.models import Instruction
from instructions.queries import lookup


def _reasons(instruction: Instruction) -> str:
    return " ".join(wording.sentence(each.key, each.figures) for each in instruction.reasons)


_COLUMNS = [
    Column(_("Instruction number"), "number"),
    Column(_("Fund code"), "fund.code", 10),
    Column(_("Fund"), "fund.name", 30),
    Column(_("State"), "get_state_display", 12),
    Column(_("Kind of payment"), "get_kind_display"),
    Column(_("Amount"), "amount"),
    Column(_("Payment date"), "payment_date", 12),
    Column(_("Arrival time"), "arrive_by", 10),
    Column(_("Paying account"), "account.number", 26),
    Column(_("Payee name"), "payee_name", 34),
    Column(_("Payee account"), "payee_account", 26),
    Column(_("Payee bank"), "payee_bank", 30),
    Column(_("CNAPS code"), "payee_bank_code", 16),
    Column(_("Purpose"), "purpose", 30),
    Column(_("Remark"), "remark"),
    Column(_("Manager's reference"), "reference"),
    Column(_("Channel"), "get_channel_display", 12),
    Column(_("Cut-off"), "cutoff_at"),
    Column(_("Received at"), "received_at"),
    Column(_("Verdict on timing"), "get_verdict_display", 14),
    Column(_("Executed at"), "executed_at"),
    Column(_("Bank reference"), "bank_reference", 26),
    Column(_("Reason"), _reasons, 50),
]


def search(request: PageRequest) -> HttpResponseBase:
    form = SearchForm(request.user, request.GET)
    if exports.wanted(request) and form.is_valid():
        return export(request, form.results().order_by("-sequence"))
    by = "payment_date" if form.is_valid() and form.cleaned_data["until"] else ""
    rows = lookup.briefly(form.results()).prefetch_related(None).defer("checks", "attachments")
    page = page_of(rows, request, key="sequence", by=by)
    return render(request, "instructions/list.html", {"form": form, "page": page})


def export(request: HttpRequest, instructions: QuerySet[Instruction]) -> HttpResponseBase:
    return exports.respond(request, _("Instructions"), _COLUMNS, instructions)
