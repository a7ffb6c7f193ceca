"""Giving one side's net asset values: a day at a time, or from a table."""

from collections import Counter
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounting.forms.valuations import DateChoiceForm, DayForm, ImportForm
from accounting.queries import valuations as queries
from accounting.rules.valuation_tables import COLUMNS
from accounting.rules.valuations import DayFigures, Review
from accounting.services import valuations as services
from common import clock, exports, wording
from common.file_checks import LARGEST_FILE
from common.refusals import Refusal
from common.table_preview import preview_of
from funds.models import Fund, User
from funds.queries import get_fund
from funds.rules.vocabulary import Role
from funds.services.work import require_role
from funds.views.request import PageRequest


@require_http_methods(["GET", "HEAD", "POST"])
def enter(request: PageRequest, code: str) -> HttpResponse:
    fund = get_fund(request.user, code)
    require_role(request.user, Role.STAFF, Role.OPERATOR)
    shape: dict[str, Any] = {
        "classes": queries.class_names(fund),
        "money_style": fund.terms.money_style,
    }
    if request.method != "POST":
        choice = DateChoiceForm(request.GET)
        day = choice.cleaned_data["date"] if choice.is_valid() else None
        own = _own_figures(request.user, fund, day) if day else None
        form = DayForm(own=own, date=day or clock.today(), **shape)
    elif (form := DayForm(request.POST, **shape)).is_valid():
        with form.showing_refusals():
            try:
                (valuation,) = services.enter(
                    actor=request.user,
                    figures={code: [form.figures()]},
                    reason=form.cleaned_data["reason"],
                )
            except Refusal as refusal:
                form.point_at_line(refusal)
                raise
            messages.success(request, _("Your figures have been recorded."))
            return redirect(valuation)
    return render(request, "accounting/valuations/enter.html", {"fund": fund, "form": form})


def _own_figures(actor: User, fund: Fund, day: date) -> DayFigures | None:
    """The form is only ever filled with the person's own side's figures."""
    valuation = queries.visible(actor).filter(fund=fund, date=day).first()
    entry = valuation.entry_of(queries.side_of(actor)) if valuation else None
    return entry.figures if entry else None


@require_http_methods(["GET", "HEAD", "POST"])
def import_values(request: PageRequest, code: str = "") -> HttpResponseBase:
    """Under a fund's address, a row that names no fund is that fund's."""
    fund = get_fund(request.user, code) if code else None
    require_role(request.user, Role.STAFF, Role.OPERATOR)
    if exports.wanted(request):
        headings = [exports.Column(column.headings[0], column.name) for column in COLUMNS]
        return exports.respond(request, _("Net asset values"), headings, [])
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    context: dict[str, Any] = {"fund": fund, "form": form}
    if form.is_valid():
        with form.showing_refusals():
            content = form.cleaned_data["file"].read(LARGEST_FILE + 1)
            file = services.read_file(actor=request.user, content=content, default_fund=code)
            context["preview"] = preview_of(file.table)
            if file.table.problems:
                form.add_error(None, _("Nothing was imported. Mend the rows marked below."))
            elif "check" not in request.POST:
                reason = form.cleaned_data["reason"]
                entered = services.enter(actor=request.user, figures=file.figures, reason=reason)
                states = Counter(Review(each.state) for each in entered)
                context["outcome"] = [(wording.label(state), n) for state, n in states.items()]
    page = "fund_import" if fund else "import"
    return render(request, f"accounting/valuations/{page}.html", context)
