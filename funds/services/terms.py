"""An administrator of either side proposes terms, and one of the other side approves them."""

from uuid import UUID

from common.refusals import Refusal
from common.text import check_reason
from funds import actions, queries, refusals
from funds.models import TermsProposal, TermsVersion, User
from funds.rules.proposals import Outcome
from funds.rules.terms import Terms
from funds.rules.terms_limits import amend, check_terms
from funds.rules.vocabulary import Role
from funds.services.deciding import decide, require_pending
from funds.services.work import Attempt, FundWork, require_role


def propose(
    *, actor: User, fund_code: str, based_on: int, terms: Terms, reason: str
) -> TermsProposal:
    """`based_on` is the number of the version that the proposer saw."""
    with Attempt(actor, actions.TERMS_PROPOSED) as attempt:
        work = attempt.lock(queries.get_fund(actor, fund_code).pk)
        require_role(actor, Role.ADMIN)
        current = work.fund.terms_version
        if current.number != based_on:
            raise refusals.TERMS_MOVED_ON(version=current.number)
        if work.fund.terms_proposals.filter(outcome=Outcome.PENDING).exists():
            raise refusals.ALREADY_PROPOSED()
        check_terms(terms)
        terms = amend(current.terms, terms)
        if terms == current.terms:
            raise refusals.NOTHING_TO_CHANGE()
        check_reason(reason)
        proposal = TermsProposal.objects.create(
            fund=work.fund,
            based_on=current,
            values=terms.to_json(),
            reason=reason,
            proposed_by=actor,
            proposed_at=work.now,
        )
        work.log(
            actions.TERMS_PROPOSED,
            work.fund,
            proposal=proposal.pk,
            reason=reason,
            terms=proposal.values,
        )
        return proposal


def approve(*, actor: User, proposal_id: UUID) -> TermsVersion:
    """In force from now. What has been received keeps the version that judged it."""
    with Attempt(actor, actions.TERMS_APPROVED) as attempt:
        proposal, work = _lock_pending(attempt, proposal_id)
        if refusal := why_not_approve(actor, proposal):
            raise refusal
        decide(proposal, actor, Outcome.APPROVED)
        version = TermsVersion.objects.create(
            fund=work.fund,
            number=proposal.based_on.number + 1,
            preset=proposal.based_on.preset,
            values=proposal.values,
            effective_at=work.now,
        )
        work.log(actions.TERMS_APPROVED, work.fund, proposal=proposal.pk, version=version.number)
        return version


def why_not_approve(actor: User, proposal: TermsProposal) -> Refusal | None:
    if proposal.proposed_by.firm_id == actor.firm_id:
        return refusals.OTHER_SIDE_DECIDES()
    if not proposal.proposed_by.is_active_admin:
        return refusals.PROPOSER_GONE(person=proposal.proposed_by.name)
    return None


def decline(*, actor: User, proposal_id: UUID, reason: str) -> None:
    with Attempt(actor, actions.TERMS_DECLINED) as attempt:
        proposal, work = _lock_pending(attempt, proposal_id)
        if proposal.proposed_by.firm_id == actor.firm_id:
            raise refusals.OTHER_SIDE_DECIDES()
        check_reason(reason)
        decide(proposal, actor, Outcome.DECLINED, reason)
        work.log(actions.TERMS_DECLINED, work.fund, proposal=proposal.pk, reason=reason)


def withdraw(*, actor: User, proposal_id: UUID) -> None:
    """Any administrator of the side that proposed them may."""
    with Attempt(actor, actions.TERMS_WITHDRAWN) as attempt:
        proposal, work = _lock_pending(attempt, proposal_id)
        if proposal.proposed_by.firm_id != actor.firm_id:
            raise refusals.NOT_THE_PROPOSER()
        decide(proposal, actor, Outcome.WITHDRAWN)
        work.log(actions.TERMS_WITHDRAWN, work.fund, proposal=proposal.pk)


def _lock_pending(attempt: Attempt, proposal_id: UUID) -> tuple[TermsProposal, FundWork]:
    proposal = queries.get_terms_proposal(attempt.actor, proposal_id)
    work = attempt.lock(proposal.fund_id)
    require_role(attempt.actor, Role.ADMIN)
    require_pending(proposal)
    return proposal, work
