"""What an instruction's events say that it should now be."""

from dataclasses import dataclass, field
from datetime import datetime

from audit.evidence.encoding import Record
from banking.actions import FILED
from instructions import actions
from instructions.rules.states import State
from recovery.actions import CONFIRMATION_VOIDED, FOUND_PAYMENT_APPROVED, PAYMENT_FOUND

_CREATING = (actions.DRAFTED, actions.PREPARED, actions.RAISED, actions.KEYED)
_ENTERS = {
    **{action.code: State.DRAFT for action in (*_CREATING, actions.EDITED, actions.SENT_BACK)},
    actions.DISCARDED.code: State.DISCARDED,
    actions.RECEIVED.code: State.RECEIVED,
    actions.VERIFIED.code: State.VERIFIED,
    actions.HELD.code: State.HELD,
    actions.REJECTED.code: State.REJECTED,
    actions.REVOKED.code: State.REVOKED,
    FILED.code: State.PAYING,
    actions.EXECUTED.code: State.EXECUTED,
    actions.RETURNED.code: State.RETURNED,
}
_SIGNING = (actions.SUBMITTED.code, actions.SIGNED.code, actions.REVOCATION_SIGNED.code)
_OPERATING = (
    *(actions.CONFIRMED, actions.RELEASED),
    *(CONFIRMATION_VOIDED, PAYMENT_FOUND, FOUND_PAYMENT_APPROVED),  # after a restore
)

CREATING = [action.code for action in _CREATING]
REPLAYED = [*_ENTERS, *_SIGNING, *(action.code for action in _OPERATING)]


@dataclass
class Replay:
    state: State | None = None
    content: Record = field(default_factory=dict)
    digest: str = ""
    received_at: datetime | None = None
    signers: list[str] = field(default_factory=list)
    confirmed_by: str | None = None
    released_by: str | None = None
    found_by: str | None = None
    bank_reference: str | None = None

    def apply(self, action: str, actor: str, data: Record, *, on_book_rail: bool) -> None:
        self.state = _ENTERS.get(action, self.state)
        if self.state is State.DRAFT and action in _ENTERS:
            self.digest = data["digest"]
        if action in CREATING or action == actions.EDITED.code:
            self.content = data
            self.signers += [each["user"] for each in data.get("signers", ())]  # on paper
        elif action in _SIGNING:
            self.signers.append(actor)
            self.state = State.SIGNING if self.state is State.DRAFT else self.state
        elif action == actions.RECEIVED.code:
            self.received_at = datetime.fromisoformat(data["received_at"])
        elif action in (actions.HELD.code, CONFIRMATION_VOIDED.code):
            self.confirmed_by = self.released_by = None
        elif action == actions.CONFIRMED.code:
            self.confirmed_by = actor
        elif action == actions.RELEASED.code:
            self.released_by = actor
            self.state = State.PAYING if on_book_rail else self.state
        elif action == PAYMENT_FOUND.code:
            self.found_by = actor
        elif action == FOUND_PAYMENT_APPROVED.code:
            self.confirmed_by, self.released_by = self.found_by, actor
        elif action == actions.EXECUTED.code:
            self.bank_reference = data["bank_reference"]
