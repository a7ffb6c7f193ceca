"""Where each role lands: on what needs them now."""

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from common import exports
from common.money import ZERO
from common.paging import PAGE_SIZE, first_few
from funds.queries import visible_funds, with_terms
from funds.rules.vocabulary import Role
from funds.services.work import require_role
from funds.views.request import PageRequest
from instructions.queries import lookup, queues
from instructions.queries.forecast import forecasts
from instructions.queries.queues import Tab
from instructions.views import listing
from ledger.queries import balances
from portal.views.waiting import also_waiting

_LANDINGS = {Role.OPERATOR: "desk", Role.AUDITOR: "audit", Role.ADMIN: "administration:home"}
_BULK_STEPS = {Tab.CONFIRM: "confirm", Tab.EXECUTE: "execute", Tab.PAYING: "record-payment"}
# Longer queues show their most urgent part. Their counts and bulk steps cover the whole.
HOME_ROWS = 20
DESK_ROWS = PAGE_SIZE


def home(request: PageRequest) -> HttpResponse:
    user = request.user
    if not user.is_manager_staff:
        return redirect(_LANDINGS[Role(user.role)])
    funds = with_terms(visible_funds(user))
    cash, outlook = balances(funds), forecasts(funds)
    to_sign, troubled, drafts = queues.to_sign(user), queues.troubled(user), queues.drafts_of(user)
    signing = queues.in_signing(user)
    with_others = signing.exclude(pk__any=[each.pk for each in to_sign])
    context = {
        "to_sign": to_sign[:HOME_ROWS],
        "to_sign_totals": {
            "count": len(to_sign),
            "amount": sum((each.amount for each in to_sign), ZERO),
        },
        "troubled": first_few(troubled, HOME_ROWS),
        "troubled_totals": queues.totals(troubled),
        "failed": first_few(queues.failed_lately(user), HOME_ROWS),
        "drafts": first_few(drafts, HOME_ROWS),
        "draft_totals": queues.totals(drafts),
        "with_others": first_few(with_others, HOME_ROWS),
        "sent_totals": queues.totals(queues.desk(user, Tab.ALL)),
        "paid_totals": queues.totals(queues.paid_today(user)),
        "cutoffs": queues.todays_cutoffs(funds, signing),
        "funds": [(fund, cash[fund.pk], outlook[fund.pk].first_shortfall) for fund in funds],
        "templates": lookup.visible_templates(user)[:HOME_ROWS],
        "waiting": also_waiting(user),
    }
    return render(request, "portal/home.html", context)


def desk(request: PageRequest) -> HttpResponseBase:
    user = request.user
    require_role(user, Role.OPERATOR)
    tab = next((each for each in Tab if each == request.GET.get("tab")), Tab.ALL)
    if exports.wanted(request):
        return listing.export(request, queues.desk(user, tab))
    counts = queues.desk_counts(user)
    context = {
        "tab": tab,
        "tabs": counts.items(),
        "count": counts[tab],
        "rows": list(queues.desk(user, tab)[:DESK_ROWS]),
        "first_to_confirm": queues.desk(user, Tab.CONFIRM).values_list("pk", flat=True).first(),
        "bulk": _BULK_STEPS.get(tab),
        "paid_totals": queues.totals(queues.paid_today(user)),
        "cutoffs": queues.todays_cutoffs(
            with_terms(visible_funds(user)), queues.desk(user, Tab.ALL)
        ),
        "waiting": also_waiting(user),
    }
    return render(request, "portal/desk.html", context)
