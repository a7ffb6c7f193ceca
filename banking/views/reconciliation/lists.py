"""Reconciliation across funds: the accounts, the breaks, and the statements."""

from django.contrib import messages
from django.http import FileResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from banking.forms.reconciliation import StatementForm
from banking.queries import reconciliation as queries
from banking.services import statements as service
from banking.views.reconciliation import columns
from common import exports
from common.file_checks import LARGEST_FILE
from common.files import serve_file
from common.forms import ReasonForm
from common.paging import page_of
from funds.queries import one
from funds.views.request import PageRequest


@require_safe
def overview(request: PageRequest) -> HttpResponseBase:
    return _overview(request, StatementForm())


@require_POST
def import_statement(request: PageRequest) -> HttpResponseBase:
    form = StatementForm(request.POST, request.FILES)
    if form.is_valid():
        with form.showing_refusals():
            file = form.cleaned_data.pop("file")
            content = file.read(LARGEST_FILE + 1)
            imported = service.import_file(
                actor=request.user, name=file.name, content=content, **form.cleaned_data
            )
            return _show_imported(request, imported)
    return _overview(request, form)


def _overview(request: PageRequest, form: StatementForm) -> HttpResponseBase:
    positions = queries.positions(request.user)
    if exports.wanted(request):
        return exports.respond(request, _("Reconciliation"), columns.POSITIONS, positions)
    context = {
        "positions": positions,
        "break_count": sum(each.break_count for each in positions),
        "form": form if request.user.is_operator or form.is_bound else None,
    }
    return render(request, "reconciliation/overview.html", context)


def _show_imported(request: PageRequest, imported: service.Imported) -> HttpResponseBase:
    statements = imported.statements
    if imported.is_repeat:
        messages.info(request, _("This file was imported before. Nothing was added."))
    else:
        new = sum(each.new_count for each in statements)
        known = sum(each.line_count for each in statements) - new
        text = _("Imported. New lines: %(new)s. Already known: %(known)s.")
        messages.success(request, text % {"new": new, "known": known})
    if len({each.account_id for each in statements}) > 1:
        return redirect("reconciliation:overview")
    last = max(each.last_date for each in statements)
    return redirect(one(queries.days(request.user), account=statements[0].account_id, date=last))


@require_safe
def breaks(request: PageRequest) -> HttpResponseBase:
    rows = queries.breaks(request.user)
    if exports.wanted(request):
        return exports.respond(request, _("Breaks"), columns.ITEMS, rows.order_by("date", "pk"))
    context = {"page": page_of(rows, request), "break_count": rows.count()}
    return render(request, "reconciliation/breaks.html", context)


@require_safe
def statements(request: PageRequest) -> HttpResponseBase:
    rows = queries.statements(request.user)
    if exports.wanted(request):
        return exports.respond(request, _("Statements"), columns.STATEMENTS, rows.order_by("-pk"))
    context = {"page": page_of(rows, request), "break_count": queries.breaks(request.user).count()}
    return render(request, "reconciliation/statements.html", context)


@require_safe
def statement(request: PageRequest, pk: int) -> HttpResponseBase:
    return _statement(request, pk, ReasonForm())


@require_POST
def withdraw(request: PageRequest, pk: int) -> HttpResponseBase:
    form = ReasonForm(request.POST)
    if form.is_valid():
        with form.showing_refusals():
            service.withdraw(actor=request.user, statement_id=pk, **form.cleaned_data)
            messages.success(request, _("Withdrawn. Its lines no longer count."))
            return redirect("reconciliation:statement", pk)
    return _statement(request, pk, form)


def _statement(request: PageRequest, pk: int, form: ReasonForm) -> HttpResponseBase:
    shown = one(queries.statements(request.user), pk=pk)
    period = shown.first_date, shown.last_date
    days = queries.days(request.user).filter(account=shown.account, date__range=period)
    may_withdraw = request.user.is_operator and not shown.withdrawn_at
    context = {
        "statement": shown,
        "days": [] if shown.withdrawn_at else days.order_by("-date"),
        "may_download": queries.statements_with_files(request.user).filter(pk=pk).exists(),
        "form": form if may_withdraw or form.is_bound else None,
    }
    return render(request, "reconciliation/statement.html", context)


@require_safe
def statement_file(request: PageRequest, pk: int) -> FileResponse:
    return serve_file(one(queries.statements_with_files(request.user), pk=pk).file)
