"""What awaits the viewer, and who may sign for a fund at any instant."""

from collections.abc import Sequence
from datetime import datetime

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from authorizations import queries
from authorizations.forms.steps import AsOfForm, SuspendForm, offer
from authorizations.queries import Authorities
from authorizations.services import suspending
from authorizations.views import exporting
from authorizations.views.steps import turn_of
from common import clock, exports
from common.paging import PAGE_SIZE
from funds.models import Fund
from funds.queries import get_fund, operators, visible_funds
from funds.views.request import PageRequest


def overview(request: PageRequest, suspend_form: SuspendForm | None = None) -> HttpResponseBase:
    viewer = request.user
    reads_all = queries.reads_all_notices(viewer)
    if exports.wanted(request) and reads_all and (funds := list(visible_funds(viewer))):
        return exporting.timeline(request, _chosen_fund(request, funds))
    if reads_all:
        notices = queries.undecided_notices(viewer)
    else:
        notices = queries.visible_notices(viewer).order_by("-prepared_at")[:PAGE_SIZE]
    listed = notices.select_related("prepared_by").prefetch_related("funds")
    waiting = [(notice, turn_of(viewer, notice)) for notice in listed]
    context: dict[str, object] = {
        "reads_all": reads_all,
        "waiting": sorted(waiting, key=lambda row: row[1] is None),
        "operators": operators(),
    }
    if reads_all and (funds := list(visible_funds(viewer))):
        context |= _authority(request, funds, suspend_form or SuspendForm())
    return render(request, "notices/list.html", context)


def suspend(request: PageRequest) -> HttpResponseBase:
    back = _for_fund("notices:list", request.GET.get("fund", ""))
    if request.method != "POST":
        return redirect(back)
    form = SuspendForm(request.POST)
    if form.is_valid():
        with form.showing_refusals():
            suspension = suspending.suspend(actor=request.user, **form.cleaned_data)
            done = _("%(person)s is suspended. Unpaid instructions are being checked again.")
            messages.success(request, done % {"person": suspension.user.name})
            return redirect(back)
    return overview(request, form)


def _authority(
    request: PageRequest, funds: Sequence[Fund], suspend_form: SuspendForm
) -> dict[str, object]:
    viewer, now = request.user, clock.now()
    fund = _chosen_fund(request, funds)
    as_of = AsOfForm(request.GET, ((each.code, str(each)) for each in funds))
    moment = as_of.moment() or now
    authorities = Authorities(funds)
    notice = authorities.notice_at(fund.pk, moment)
    suspendable = _suspendable(fund, authorities, now)
    offer(suspend_form.fields["username"], suspendable.items())
    may_suspend = bool(suspendable) and not viewer.is_auditor and moment == now
    return {
        "now": now,
        "fund": fund,
        "as_of": as_of,
        "moment": moment,
        "period": notice and authorities.period_of(fund.pk, notice),
        "standings": queries.standings(notice, moment) if notice else [],
        "latest": authorities.last_known(fund.pk, now),
        "periods": authorities.periods(fund.pk),
        "abandoned": queries.abandoned_notices(viewer, fund)[:PAGE_SIZE],
        "uncovered": [each for each in funds if not authorities.notice_at(each.pk, now)],
        "originals": queries.awaiting_originals(viewer),
        "suspend_address": _for_fund("notices:suspend", fund.code),
        "suspend_form": suspend_form if may_suspend or suspend_form.is_bound else None,
    }


def _chosen_fund(request: PageRequest, funds: Sequence[Fund]) -> Fund:
    return get_fund(request.user, code) if (code := request.GET.get("fund")) else funds[0]


def _suspendable(fund: Fund, authorities: Authorities, now: datetime) -> dict[str, str]:
    """Names by username, of those who can sign for the fund now or are about to."""
    periods = authorities.periods(fund.pk)
    current = [p for p in periods if p.lies_ahead_of(now)]
    return {
        each.signatory.user.username: each.signatory.name
        for period in current
        for each in queries.standings(period.notice, now)
        if each.suspension is None
    }


def _for_fund(route: str, code: str) -> str:
    return reverse(route, query={"fund": code})
