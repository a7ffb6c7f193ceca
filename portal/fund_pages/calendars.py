"""Both calendars for everyone, and their upkeep for the custodian's administrators."""

from datetime import date

from django.contrib import messages
from django.db.models import Count, Sum
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from common import clock
from common.business_time import PLAUSIBLE_YEARS
from common.forms import Form
from common.refusals import NOT_FOUND
from common.views import flashing_refusals
from funds.models import CalendarYear, User
from funds.queries import calendar_years, visible_funds
from funds.services import calendars
from funds.services.work import require_custodian_admin
from funds.views.request import PageRequest
from instructions.models import Instruction
from instructions.rules.states import UNPAID, State
from portal.fund_pages.calendar_forms import ClosureForm, YearForm
from portal.fund_pages.year_grid import DayKind, YearGrid


@require_safe
def calendar(request: PageRequest, year: int | None = None) -> HttpResponse:
    year = clock.today().year if year is None else year
    if year not in PLAUSIBLE_YEARS:
        raise NOT_FOUND()
    years = CalendarYear.objects.in_bulk()
    shown = years.get(year)
    context = {
        "year": year,
        "years": years.values(),
        "shown": shown,
        "grid": shown and YearGrid(year, shown.days),
        "kinds": list(DayKind),
        "button_only": Form(),
    }
    return render(request, "funds/calendar.html", context)


@require_POST
def confirm_year(request: PageRequest, year: int) -> HttpResponse:
    with flashing_refusals(request):
        calendars.confirm_year(actor=request.user, year=year)
        messages.success(
            request, _("The exchange days of %(year)s are confirmed.") % {"year": year}
        )
    return redirect("calendar", year)


@require_http_methods(["GET", "POST"])
def load_year(request: PageRequest) -> HttpResponse:
    form = YearForm(request.POST or None, initial={"year": max(calendar_years()) + 1})
    context: dict[str, object] = {"form": form, "kinds": list(DayKind)}
    if form.is_valid() and form.was_previewed:
        year, provisional = form.cleaned_data["year"], form.cleaned_data["provisional"]
        with form.showing_refusals():
            calendars.load_year(
                actor=request.user, year=year, days=form.days(), provisional=provisional
            )
            messages.success(request, _("%(year)s is loaded.") % {"year": year})
            return redirect("calendar", year)
    require_custodian_admin(request.user)
    if form.is_valid():
        with form.showing_refusals():
            calendars.check_year(form.cleaned_data["year"], form.days())
            context["grid"] = YearGrid(form.cleaned_data["year"], form.days())
    return render(request, "funds/load_year.html", context)


@require_http_methods(["GET", "POST"])
def close_day(request: PageRequest) -> HttpResponse:
    form = ClosureForm(request.POST or None)
    context: dict[str, object] = {"form": form}
    if form.is_valid() and form.was_previewed:
        day = form.cleaned_data["day"]
        with form.showing_refusals():
            calendars.close_day(actor=request.user, **form.cleaned_data)
            messages.success(request, _("%(date)s is closed.") % {"date": day})
            return redirect("calendar", day.year)
    require_custodian_admin(request.user)
    if form.is_valid():
        day, exchanges_only = form.cleaned_data["day"], form.cleaned_data["exchanges_only"]
        with form.showing_refusals():
            calendars.check_closure(day, exchanges_only=exchanges_only)
            context["due"] = _due_on(request.user, day)
    return render(request, "funds/close_day.html", context)


def _due_on(actor: User, day: date) -> dict[str, object]:
    instructions = Instruction.objects.filter(fund__in=visible_funds(actor))
    due = instructions.filter(payment_date=day, state__in=(State.SIGNING, *UNPAID))
    return due.aggregate(count=Count("pk"), total=Sum("amount", default=0))
