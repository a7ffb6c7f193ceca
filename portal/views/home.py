"""Where each role lands: on what needs them now."""

from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from common import exports
from common.money import ZERO
from common.paging import PAGE_SIZE
from funds.queries import funds_of, with_terms
from funds.rules.vocabulary import Role
from funds.services.work import require_role
from funds.views.request import PageRequest
from instructions.models import Instruction
from instructions.queries import lookup, queues
from instructions.queries.forecast import forecasts
from instructions.queries.queues import Tab
from instructions.rules.states import State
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
    funds = with_terms(funds_of(user))
    cash, outlook = balances(funds), forecasts(funds)
    unsigned = _rows(queues.needing_signatures(user))
    to_sign = queues.signable_by(user, unsigned)
    own = {each.pk for each in to_sign}
    with_others = [each for each in unsigned if each.state == State.SIGNING and each.pk not in own]
    troubled, drafts = queues.troubled(user), queues.drafts_of(user)
    troubled_totals, draft_totals = queues.totals(troubled), queues.totals(drafts)
    context = {
        "to_sign": to_sign[:HOME_ROWS],
        "to_sign_totals": {
            "count": len(to_sign),
            "amount": sum((each.amount for each in to_sign), ZERO),
        },
        "troubled": _rows(troubled, HOME_ROWS) if troubled_totals["count"] else [],
        "troubled_totals": troubled_totals,
        "failed": _rows(queues.failed_lately(user), HOME_ROWS),
        "drafts": _rows(drafts, HOME_ROWS) if draft_totals["count"] else [],
        "draft_totals": draft_totals,
        "with_others": with_others[:HOME_ROWS],
        "sent_totals": queues.totals(queues.with_custodian(user)),
        "paid_totals": queues.totals(queues.paid_today(user)),
        "cutoffs": queues.todays_cutoffs(funds, queues.in_signing(user)),
        "funds": [(fund, cash[fund.pk], outlook[fund.pk].first_shortfall) for fund in funds],
        "templates": lookup.visible_templates(user)[:HOME_ROWS],
        "waiting": also_waiting(user),
    }
    return render(request, "portal/home.html", context)


def _rows(queue: QuerySet[Instruction], most: int | None = None) -> list[Instruction]:
    return list(lookup.briefly(queue)[:most])


def desk(request: PageRequest) -> HttpResponseBase:
    user = request.user
    require_role(user, Role.OPERATOR)
    tab = next((each for each in Tab if each == request.GET.get("tab")), Tab.ALL)
    queue = queues.desk(user, tab)
    if exports.wanted(request):
        return listing.export(request, queue)
    counts, rows = queues.desk_counts(user), _rows(queue, DESK_ROWS)
    lookup.fetch_people(rows)
    context = {
        "tab": tab,
        "tabs": counts.items(),
        "count": counts[tab],
        "rows": rows,
        "first_to_confirm": queues.first_to_confirm(user),
        "bulk": _BULK_STEPS.get(tab),
        "paid_totals": queues.totals(queues.paid_today(user)),
        "cutoffs": queues.todays_cutoffs(with_terms(funds_of(user)), queues.with_custodian(user)),
        "waiting": also_waiting(user),
    }
    return render(request, "portal/desk.html", context)
