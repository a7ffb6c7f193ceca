"""Approving, declining and withdrawing, which look the same for access and for terms."""

from collections.abc import Callable
from functools import partial
from uuid import UUID

from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.views.decorators.debug import sensitive_post_parameters

from common.views import flashing_refusals
from funds import queries
from funds.rules.proposals import ENDS_IN_INVITATION
from funds.services import access, invitations, terms
from funds.terms_wording import differences
from funds.views.request import PageRequest
from funds.views.step_up import require_code
from portal.administration.forms import ApprovalForm, DeclineForm


@sensitive_post_parameters()
def access_request(request: PageRequest, pk: UUID) -> HttpResponse:
    actor = request.user
    proposal = queries.get_access_request(actor, pk)
    decision = Decision(request)
    if decision.take(
        approve=partial(access.approve, actor=actor, request_id=pk),
        decline=partial(access.decline, actor=actor, request_id=pk),
        withdraw=partial(access.withdraw, actor=actor, request_id=pk),
    ):
        return redirect(request.path)
    context: dict[str, object] = {
        "proposal": proposal,
        "person": queries.administered_people(actor).filter(username=proposal.username).first(),
        "decision": decision,
        "obstacle": access.why_not_approve(actor, proposal),
        "is_ours": proposal.proposed_by == actor,
        "may_decline": proposal.username != actor.username,
        "ends_in_invitation": proposal.change in ENDS_IN_INVITATION,
    }
    if invitation := queries.open_invitations().filter(request=proposal).first():
        context |= {
            "invitation": invitation,
            "link": invitations.link_shown_to(actor, invitation),
            "activation_code": invitations.code_shown_to(actor, invitation),
        }
    return render(request, "administration/access_request.html", context)


@sensitive_post_parameters()
def terms_proposal(request: PageRequest, pk: UUID) -> HttpResponse:
    actor = request.user
    proposal = queries.get_terms_proposal(actor, pk)
    decision = Decision(request)
    if decision.take(
        approve=partial(terms.approve, actor=actor, proposal_id=pk),
        decline=partial(terms.decline, actor=actor, proposal_id=pk),
        withdraw=partial(terms.withdraw, actor=actor, proposal_id=pk),
    ):
        return redirect(request.path)
    context = {
        "proposal": proposal,
        "changes": differences(proposal.based_on.terms, proposal.terms),
        "decision": decision,
        "obstacle": terms.why_not_approve(actor, proposal),
        "is_ours": proposal.proposed_by.firm_id == actor.firm_id,
        "may_decline": True,
    }
    return render(request, "administration/terms_proposal.html", context)


class Decision:
    """The forms beside a proposal. Their `step` says which one was sent."""

    def __init__(self, request: PageRequest) -> None:
        self._request = request
        self._step = request.POST.get("step")
        self.approval_form = ApprovalForm(request, self._data_for("approve"))
        self.decline_form = DeclineForm(self._data_for("decline"))

    def _data_for(self, step: str) -> QueryDict | None:
        return self._request.POST if self._step == step else None

    def take(
        self,
        *,
        approve: Callable[[], object],
        decline: Callable[..., None],
        withdraw: Callable[[], None],
    ) -> bool:
        """False if there is a form to show, with or without a refusal."""
        if self.approval_form.is_valid():
            with self.approval_form.showing_refusals():
                require_code(self._request, self.approval_form.typed_code)
                with flashing_refusals(self._request):
                    approve()
                return True
        elif self.decline_form.is_valid():
            with self.decline_form.showing_refusals():
                decline(reason=self.decline_form.cleaned_data["reason"])
                return True
        elif self._step == "withdraw":
            with flashing_refusals(self._request):
                withdraw()
            return True
        return False
