"""Searching the trail and checking its chains."""

from collections.abc import Iterable, Iterator
from functools import partial

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST, require_safe

from audit import queries
from audit.models import Event
from audit.rules import GENESIS, matches_hash
from common import exports
from common.paging import page_of
from funds.queries import one, visible_chains
from funds.rules.vocabulary import Role
from funds.services.work import require_role
from funds.views.request import PageRequest
from portal.auditing.forms import SearchForm
from portal.auditing.queries import chain_names, every_chain_name
from portal.auditing.reading import Reading
from portal.evidence.checks import request_check
from portal.evidence.queries import chains_awaiting_check, fingerprints, latest_comparisons

# In words, as on the page. An event's raw data can hold all that a notice keeps confidential.
_COLUMNS = [
    exports.Column(gettext_lazy("Time"), "event.at"),
    exports.Column(gettext_lazy("Fund"), "chain_name", 30),
    exports.Column(gettext_lazy("Place in its chain"), "event.sequence", 10),
    exports.Column(gettext_lazy("Event"), "title", 26),
    exports.Column(gettext_lazy("Description"), lambda each: " ".join(each.details), 60),
    exports.Column(gettext_lazy("Record concerned"), "event.subject_name"),
    exports.Column(gettext_lazy("Done by"), lambda each: each.event.actor_name or _("The portal")),
    exports.Column(gettext_lazy("Username"), "event.actor"),
    exports.Column(gettext_lazy("Firm"), "event.actor_firm", 30),
    exports.Column(gettext_lazy("Hash of the event"), "event.hash", 66),
]


@require_safe
def search(request: PageRequest) -> HttpResponseBase:
    names = _readable_chains(request)
    form = SearchForm(names, request.GET)
    context = {"form": form, "has_chains": bool(names), "broken": _broken(names)}
    if form.is_valid():
        chain = form.cleaned_data["chain"]
        events = queries.search([chain] if chain else list(names), **form.criteria())
        # Within one chain the two orders agree, and the chain has an index in its own.
        key = "sequence" if chain else "id"
        if exports.wanted(request):
            events, in_words = events.order_by(f"-{key}"), partial(_readings, names)
            return exports.respond(request, _("Audit trail"), _COLUMNS, events, through=in_words)
        page = page_of(events, request, key=key)
        context |= {"page": page, "readings": list(_readings(names, page.rows))}
    return render(request, "audit/search.html", context)


@require_safe
def event(request: PageRequest, chain: str, sequence: int) -> HttpResponse:
    names = _readable_chains(request)
    event = one(queries.events_in(list(names)), chain=chain, sequence=sequence)
    before, after = queries.neighbours(event)
    expected_link = GENESIS if sequence == 1 else before and before.hash
    context = {
        "event": event,
        "reading": Reading(event, names[chain]),
        "before": before,
        "after": after,
        "matches_hash": matches_hash(event),
        "is_linked": event.previous_hash == expected_link,
    }
    return render(request, "audit/event.html", context)


@require_safe
def chains(request: PageRequest) -> HttpResponse:
    """The custodian's administrators are told of damage too, and see how the chains stand."""
    user = request.user
    names = every_chain_name() if user.is_custodian_admin else _readable_chains(request)
    keys, own, waiting = list(names), visible_chains(user), chains_awaiting_check()
    checkpoints, comparisons = queries.latest_checkpoints(keys), latest_comparisons(keys)
    rows = [
        {
            "name": names[chain.key],
            "chain": chain,
            "fund_code": chain.key.partition(":")[2],
            "is_own": chain.key in own,
            "checkpoint": checkpoints.get(chain.key),
            "verification": latest,
            "unverified": chain.length - (latest.length if latest else 0),
            "comparison": comparisons.get(chain.key),
            "is_waiting": chain.key in waiting,
        }
        for chain, latest in queries.chain_statuses(keys)
    ]
    context = {"rows": rows, "worker_is_due": waiting & set(keys), "fingerprints": fingerprints()}
    return render(request, "audit/chains.html", context)


@require_POST
def verify(request: PageRequest, chain: str) -> HttpResponse:
    request_check(actor=request.user, chain_key=chain)
    messages.success(request, _("A worker is verifying the chain. The result will appear here."))
    return redirect("audit_chains")


def _readings(names: dict[str, str], events: Iterable[Event]) -> Iterator[Reading]:
    return (Reading(event, names[event.chain_id]) for event in events)


def _readable_chains(request: PageRequest) -> dict[str, str]:
    require_role(request.user, Role.AUDITOR)
    return chain_names(request.user)


def _broken(names: dict[str, str]) -> list[str]:
    statuses = queries.chain_statuses(list(names))
    damaged = {chain.key for chain, latest in statuses if latest and latest.damage}
    damaged |= {key for key, latest in latest_comparisons(list(names)).items() if latest.count}
    return [name for key, name in names.items() if key in damaged]
