"""What every proposal's decision has in common. Callers hold the lock that guards it."""

from common import clock
from common.refusals import ALREADY_DECIDED
from funds.models import Proposal, User
from funds.rules.proposals import Outcome


def require_pending(proposal: Proposal) -> None:
    proposal.refresh_from_db()
    if not proposal.is_pending:
        raise ALREADY_DECIDED()


def decide(proposal: Proposal, actor: User, outcome: Outcome, reason: str = "") -> None:
    proposal.outcome, proposal.decline_reason = outcome, reason
    proposal.decided_by, proposal.decided_at = actor, clock.now()
    proposal.save(update_fields=["outcome", "decline_reason", "decided_by", "decided_at"])
