from audit.actions import CHAIN_VERIFIED
from audit.models import Verification
from audit.services import system_attempt, verify_chain
from common.refusals import NOT_FOUND
from funds.models import User
from funds.queries import visible_chains
from funds.rules.vocabulary import Role
from funds.services.work import require_role


def verify(*, actor: User, chain_key: str) -> Verification:
    """`audit` lies below people and funds, so who may verify a chain is decided here."""
    with system_attempt(actor, CHAIN_VERIFIED):
        require_role(actor, Role.AUDITOR)
        if chain_key not in visible_chains(actor):
            raise NOT_FOUND()
    return verify_chain(actor=actor, chain_key=chain_key)
