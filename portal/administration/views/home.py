from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render

from funds import queries
from funds.rules.proposals import Outcome
from funds.services import access, terms
from funds.views.request import PageRequest
from portal.administration.first_steps import first_steps

# To reset one administrator's credentials takes two others.
ENOUGH_ADMINISTRATORS = 3
RECENT = 10


def home(request: PageRequest) -> HttpResponse:
    actor = request.user
    requests = queries.access_requests(actor)
    pending = requests.filter(outcome=Outcome.PENDING).order_by("proposed_at")
    proposals = queries.terms_proposals(actor).filter(outcome=Outcome.PENDING)
    held = queries.open_invitations().filter(
        Q(request__proposed_by=actor) | Q(request__decided_by=actor)
    )
    context = {
        "access_requests": [(each, not access.why_not_approve(actor, each)) for each in pending],
        "terms_proposals": [
            (each, not terms.why_not_approve(actor, each))
            for each in proposals.order_by("proposed_at")
        ],
        "invitations": held.order_by("expires_at"),
        "decided": requests.exclude(outcome=Outcome.PENDING).order_by("-decided_at")[:RECENT],
    }
    return render(request, "administration/home.html", context | _set_up(request))


def _set_up(request: PageRequest) -> dict[str, object]:
    if not request.user.at_custodian:
        return {}
    steps = first_steps()
    administrators = queries.custodian_administrators().filter(is_active=True)
    return {
        "steps": steps,
        "next_step": next((step for step in steps if not step.is_done), None),
        "too_few_administrators": administrators.count() < ENOUGH_ADMINISTRATORS,
    }
