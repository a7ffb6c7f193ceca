"""A fund's days, and one day's bank against its books."""

from datetime import date

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from banking.forms.reconciliation import SignOffForm
from banking.models import Day
from banking.queries import reconciliation as queries
from banking.rules.reconciliation import Origin
from banking.services import days as service
from banking.views.reconciliation import columns
from common import exports
from common.paging import PAGE_SIZE, page_of
from common.views import flashing_refusals
from funds.queries import get_fund, one
from funds.views.request import PageRequest


@require_safe
def fund_days(request: PageRequest, code: str) -> HttpResponseBase:
    fund = get_fund(request.user, code)
    days = queries.days(request.user).filter(account__fund=fund)
    if exports.wanted(request):
        title = f"{_('Reconciliation')} {code}"
        return exports.respond(request, title, columns.DAYS, days.order_by("-date", "pk"))
    breaks = queries.breaks(request.user).filter(account__fund=fund)
    context = {
        "fund": fund,
        "page": page_of(queries.by_position(days), request, key="position"),
        "breaks": breaks.order_by("date", "pk")[:PAGE_SIZE],
        "break_count": breaks.count(),
    }
    return render(request, "reconciliation/fund.html", context)


@require_safe
def day(request: PageRequest, code: str, number: str, date: date) -> HttpResponseBase:
    user, shown = request.user, _find(request, code, number, date)
    items = queries.items(user).filter(account=shown.account)
    origin = Origin.BOOKS if request.GET.get("of") == Origin.BOOKS else Origin.BANK
    rows = items.filter(date=date, origin=origin)
    if exports.wanted(request):
        title = f"{_('Reconciliation')} {code} {date}"
        return exports.respond(request, title, columns.ITEMS, rows.order_by("position", "pk"))
    unmatched = items.filter(~Q(problem=""), match=None, date__lte=date)
    break_count = queries.blocking(shown).count()
    may_sign = (user.is_operator or user.is_manager_staff) and not shown.sign_off_of(user)
    neighbours = queries.days(user).filter(account=shown.account).order_by("date")
    context = {
        "fund": shown.account.fund,
        "day": shown,
        "previous": neighbours.filter(date__lt=date).last(),
        "next": neighbours.filter(date__gt=date).first(),
        "bridge": queries.bridge(shown),
        "breaks": unmatched.order_by("-explained_at", "date", "pk")[:PAGE_SIZE],
        "break_count": break_count,
        "origin": origin,
        "page": page_of(rows, request),
        "statements": queries.statements_of(user, shown.account, date),
        "voided": queries.voided_sign_offs(shown),
        "form": SignOffForm(initial={"digest": shown.digest}) if may_sign else None,
    }
    return render(request, "reconciliation/day.html", context)


@require_POST
def sign_off(request: PageRequest, code: str, number: str, date: date) -> HttpResponseBase:
    shown = _find(request, code, number, date)
    with flashing_refusals(request):
        service.sign_off(actor=request.user, day_id=shown.pk, digest=request.POST.get("digest", ""))
        messages.success(request, _("You have signed off the day."))
    return redirect(shown)


def _find(request: PageRequest, code: str, number: str, day: date) -> Day:
    days = queries.days(request.user)
    return one(days, account__fund__code=code, account__number=number, date=day)
