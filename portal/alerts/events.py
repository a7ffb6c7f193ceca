"""From an action in a fund's trail to who is told what. A new feature adds its lines here."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import cast
from uuid import UUID

from accounting import actions as accounting
from accounting.models import Dividend
from audit.actions import Action
from audit.services import Entry
from authorizations import actions as notices
from authorizations.models import Grant
from banking import reconciliation_actions as reconciling
from banking.models import Day
from banking.rules.reconciliation import Standing
from funds import actions as funds
from funds.models import User
from funds.services.work import FundWork
from instructions import actions as instructions
from instructions.models import Instruction, Revocation
from instructions.queries import lookup
from instructions.rules import findings
from instructions.rules.states import RevocationState
from ledger import actions as ledger
from ledger.rules import RequestKind
from notifications.topics import Topic
from portal.alerts import (
    judgements,
    payment_files,
    reconciliation,
    settlement_topics,
    supervising,
    topics,
)
from portal.alerts import valuations_and_fees as books
from portal.alerts.announcing import Alert, announce
from portal.alerts.audiences import (
    BOTH_SIDES,
    CUSTODIAN_ADMINS,
    ENTERER,
    FUND_MAKERS,
    MAKERS,
    MANAGER,
    MANAGER_ADMINS,
    NOTICE_READERS,
    ONLY_WEBHOOKS,
    OPERATORS,
    REVOKERS,
    SIGNERS,
    Audience,
)
from supervision import actions as register


class Change:
    """What a condition may ask about the rest of the change."""

    def __init__(self, work: FundWork) -> None:
        self._entries = work.entries

    def _subjects_of(self, *actions: Action) -> set[UUID]:
        return {_instruction(entry).pk for entry in self._entries if entry.action in actions}

    @cached_property
    def fully_signed(self) -> set[UUID]:
        return self._subjects_of(instructions.RECEIVED, instructions.SIGNED_AGAIN)

    @cached_property
    def revocations(self) -> dict[UUID, Revocation]:
        return lookup.pending_revocations(self._subjects_of(instructions.REVOCATION_SIGNED))


Condition = Callable[[Entry, Change], bool]


@dataclass(frozen=True)
class Line:
    action: Action
    topic: Topic
    audiences: Sequence[Audience]
    when: Condition = lambda _entry, _change: True


def _instruction(entry: Entry) -> Instruction:
    return cast(Instruction, entry.subject)


def _not(condition: Condition) -> Condition:
    return lambda entry, change: not condition(entry, change)


def _fully_signed(entry: Entry, change: Change) -> bool:
    return _instruction(entry).pk in change.fully_signed


def _revocation_is(state: RevocationState) -> Condition:
    def holds(entry: Entry, change: Change) -> bool:
        revocation = change.revocations.get(_instruction(entry).pk)
        return revocation is not None and revocation.state == state

    return holds


def _expired(entry: Entry, change: Change) -> bool:
    return any(reason["key"] == findings.EXPIRED.key for reason in entry.data["reasons"])


def _expired_at_the_custodian(entry: Entry, change: Change) -> bool:
    """The custodian hears nothing of what the manager never sent."""
    return _expired(entry, change) and _instruction(entry).received_at is not None


def _by_the_manager(entry: Entry, change: Change) -> bool:
    return isinstance(entry.actor, User) and entry.actor.at_manager


def _notice_was_sent(entry: Entry, change: Change) -> bool:
    return cast(Grant, entry.subject).sent_at is not None


def _day_is(standing: Standing) -> Condition:
    return lambda entry, _change: cast(Day, entry.subject).standing is standing


def _dividend_was_sent(entry: Entry, change: Change) -> bool:
    return cast(Dividend, entry.subject).sent_at is not None


def _is_charge(entry: Entry, change: Change) -> bool:
    return bool(entry.data["request_kind"] == RequestKind.CHARGE)


_COLLECTING, _COMPLETE = map(_revocation_is, (RevocationState.SIGNING, RevocationState.SIGNED))
_MANAGER_SIDE, _CUSTODIAN_SIDE = (MANAGER, MANAGER_ADMINS), (OPERATORS, CUSTODIAN_ADMINS)

# Holds, shortfalls and late receipt depend on what the checks found: see `judgements`.
LINES = [
    Line(instructions.SUBMITTED, topics.TO_SIGN, [SIGNERS], _not(_fully_signed)),
    Line(instructions.SIGNED, topics.STILL_TO_SIGN, [SIGNERS], _not(_fully_signed)),
    Line(instructions.SENT_BACK, topics.SENT_BACK, [MAKERS]),
    Line(instructions.PREPARED, topics.PREPARED, [FUND_MAKERS]),
    Line(instructions.RAISED, topics.RAISED, [MANAGER]),
    Line(instructions.KEYED, topics.KEYED, [MANAGER]),
    Line(instructions.RECEIVED, topics.RECEIVED, ONLY_WEBHOOKS),
    Line(instructions.VERIFIED, topics.VERIFIED, ONLY_WEBHOOKS),
    Line(instructions.EXECUTED, topics.EXECUTED, ONLY_WEBHOOKS),
    Line(instructions.REJECTED, topics.REJECTED, [MANAGER], _not(_expired)),
    Line(instructions.REJECTED, topics.EXPIRED, [MANAGER], _expired),
    Line(instructions.REJECTED, topics.EXPIRED, [OPERATORS], _expired_at_the_custodian),
    Line(instructions.RETURNED, topics.RETURNED, BOTH_SIDES),
    Line(instructions.PAYMENT_OVERDUE, topics.BANK_SILENT, [OPERATORS]),
    Line(instructions.RELEASE_VOIDED, payment_files.RELEASE_VOIDED, [OPERATORS]),
    Line(instructions.RAIL_SET, payment_files.RAIL_SET, _CUSTODIAN_SIDE),
    Line(instructions.DECLARED, topics.TO_APPROVE_DECLARATION, [OPERATORS]),
    Line(instructions.DECLARATION_DECLINED, topics.DECLARATION_DECLINED, [OPERATORS]),
    Line(instructions.QUERIED, topics.QUERIED, [MANAGER]),
    Line(instructions.SUSPENDED, topics.SUSPENDED, [MANAGER]),
    Line(instructions.REPLIED, topics.REPLIED, [OPERATORS], _by_the_manager),
    Line(instructions.REPLIED, topics.REPLIED, [MANAGER], _not(_by_the_manager)),
    Line(instructions.QUERY_CLOSED, topics.QUERY_CLOSED, [MANAGER]),
    Line(instructions.REVOCATION_SIGNED, topics.TO_SIGN_REVOCATION, [REVOKERS], _COLLECTING),
    Line(instructions.REVOCATION_SIGNED, topics.TO_CONFIRM_REVOCATION, [OPERATORS], _COMPLETE),
    Line(instructions.REVOCATION_WITHDRAWN, topics.REVOCATION_WITHDRAWN, BOTH_SIDES),
    Line(instructions.REVOCATION_REFUSED, topics.REVOCATION_REFUSED, [MANAGER]),
    Line(instructions.REVOKED, topics.REVOKED, [MANAGER]),
    Line(notices.PREPARED, topics.NOTICE_TO_SEND, [NOTICE_READERS]),
    Line(notices.SENT, topics.NOTICE_TO_CALL_BACK, [OPERATORS]),
    Line(notices.CALLED_BACK, topics.NOTICE_TO_CONFIRM, [OPERATORS]),
    Line(notices.CONFIRMED, topics.NOTICE_CONFIRMED, [NOTICE_READERS]),
    Line(notices.DECLINED, topics.NOTICE_DECLINED, [NOTICE_READERS]),
    Line(notices.WITHDRAWN, topics.NOTICE_WITHDRAWN, [NOTICE_READERS]),
    Line(notices.WITHDRAWN, topics.NOTICE_WITHDRAWN, [OPERATORS], _notice_was_sent),
    Line(notices.ORIGINAL_DIFFERS, topics.ORIGINAL_DIFFERS, [NOTICE_READERS, OPERATORS]),
    Line(notices.STANDING_PREPARED, topics.STANDING_TO_SEND, [NOTICE_READERS]),
    Line(notices.STANDING_SENT, topics.STANDING_TO_CALL_BACK, [OPERATORS]),
    Line(notices.STANDING_CALLED_BACK, topics.STANDING_TO_CONFIRM, [OPERATORS]),
    Line(notices.STANDING_CONFIRMED, topics.STANDING_CONFIRMED, [NOTICE_READERS]),
    Line(notices.STANDING_DECLINED, topics.STANDING_DECLINED, [NOTICE_READERS]),
    Line(notices.STANDING_WITHDRAWN, topics.STANDING_WITHDRAWN, [NOTICE_READERS]),
    Line(notices.STANDING_WITHDRAWN, topics.STANDING_WITHDRAWN, [OPERATORS], _notice_was_sent),
    Line(notices.STANDING_ENDED, topics.STANDING_ENDED, [NOTICE_READERS, OPERATORS]),
    Line(notices.SUSPENDED, topics.SIGNATORY_SUSPENDED, [NOTICE_READERS, OPERATORS]),
    Line(ledger.CASH_ENTERED, topics.CASH_TO_APPROVE, [OPERATORS]),
    Line(ledger.CASH_DECLINED, topics.CASH_DECLINED, [ENTERER]),
    Line(ledger.CASH_APPROVED, topics.CHARGED, [MANAGER], _is_charge),
    Line(ledger.CASH_APPROVED, topics.CASH_MOVED, [MANAGER], _not(_is_charge)),
    Line(reconciling.BREAKS_FOUND, reconciliation.BREAKS_FOUND, [OPERATORS]),
    Line(
        reconciling.SIGNED_OFF,
        reconciliation.TO_SIGN_OFF,
        [MANAGER],
        _day_is(Standing.AWAITS_MANAGER),
    ),
    Line(
        reconciling.SIGNED_OFF,
        reconciliation.TO_SIGN_OFF,
        [OPERATORS],
        _day_is(Standing.AWAITS_CUSTODIAN),
    ),
    Line(
        reconciling.SIGNED_OFF,
        reconciliation.RECONCILED,
        ONLY_WEBHOOKS,
        _day_is(Standing.RECONCILED),
    ),
    Line(reconciling.REOPENED, reconciliation.REOPENED, BOTH_SIDES),
    Line(register.PAYEE_PROPOSED, topics.PAYEE_TO_CONFIRM, [OPERATORS]),
    Line(register.PAYEE_CONFIRMED, topics.PAYEE_CONFIRMED, [MANAGER]),
    Line(register.PAYEE_REMOVED, topics.PAYEE_REMOVED, [MANAGER]),
    Line(accounting.CLEARING_PROPOSED, settlement_topics.ACCOUNT_TO_CONFIRM, [OPERATORS]),
    Line(accounting.CLEARING_CONFIRMED, settlement_topics.ACCOUNT_CONFIRMED, [MANAGER]),
    Line(accounting.CLEARING_DROPPED, settlement_topics.ACCOUNT_DROPPED, BOTH_SIDES),
    Line(accounting.FIGURES_CORRECTED, settlement_topics.FIGURES_CORRECTED, BOTH_SIDES),
    Line(accounting.DIVIDEND_PROPOSED, settlement_topics.DIVIDEND_TO_SEND, [MANAGER]),
    Line(accounting.DIVIDEND_SENT, settlement_topics.DIVIDEND_TO_REVIEW, [OPERATORS]),
    Line(accounting.DIVIDEND_APPROVED, settlement_topics.DIVIDEND_APPROVED, [MANAGER]),
    Line(accounting.DIVIDEND_DECLINED, settlement_topics.DIVIDEND_DECLINED, [MANAGER]),
    Line(accounting.DIVIDEND_WITHDRAWN, settlement_topics.DIVIDEND_WITHDRAWN, [MANAGER]),
    Line(
        accounting.DIVIDEND_WITHDRAWN,
        settlement_topics.DIVIDEND_WITHDRAWN,
        [OPERATORS],
        _dividend_was_sent,
    ),
    Line(accounting.VALUATION_ENTERED, books.TO_REVIEW, [OPERATORS], books.awaits_the_custodian),
    Line(accounting.VALUATION_AGREED, books.AGREED, ONLY_WEBHOOKS),
    Line(accounting.VALUATION_DIFFERS, books.DIFFERS, BOTH_SIDES),
    Line(accounting.VALUATION_DISPUTED, books.DISPUTED, BOTH_SIDES),
    Line(accounting.FEE_PAYEE_PROPOSED, books.PAYEE_TO_CONFIRM, [OPERATORS]),
    Line(accounting.FEE_PAYEE_CONFIRMED, books.PAYEE_CONFIRMED, [MANAGER]),
    Line(accounting.FEE_PAYEE_ENDED, books.PAYEE_ENDED, BOTH_SIDES),
    *(Line(*each) for each in supervising.LINES),
    Line(funds.DAY_CLOSED, topics.DAY_CLOSED, BOTH_SIDES),
    Line(funds.OPERATORS_CHANGED, topics.OPERATORS_CHANGED, _MANAGER_SIDE),
    Line(funds.TERMS_PROPOSED, topics.TERMS_PROPOSED, _CUSTODIAN_SIDE, _by_the_manager),
    Line(funds.TERMS_PROPOSED, topics.TERMS_PROPOSED, _MANAGER_SIDE, _not(_by_the_manager)),
    Line(funds.TERMS_APPROVED, topics.TERMS_APPROVED, _MANAGER_SIDE + _CUSTODIAN_SIDE),
    Line(funds.TERMS_DECLINED, topics.TERMS_DECLINED, _MANAGER_SIDE + _CUSTODIAN_SIDE),
]

_LINES_OF: dict[str, list[Line]] = defaultdict(list)
for _line in LINES:
    _LINES_OF[_line.action.code].append(_line)


_quiet_before: ContextVar[datetime | None] = ContextVar("quiet_before", default=None)


@contextmanager
def quiet_before(moment: datetime) -> Iterator[None]:
    """For loading a history, whose messages would be stale before anyone could read them."""
    token = _quiet_before.set(moment)
    try:
        yield
    finally:
        _quiet_before.reset(token)


def tell_of_change(work: FundWork) -> None:
    """Runs under the fund's lock, so the messages stand or fall with the change."""
    if work.now < (_quiet_before.get() or work.now):
        return
    change = Change(work)
    alerts = [
        Alert(line.topic, line.audiences, entry.subject, entry.data, entry.actor)
        for entry in work.entries
        for line in _LINES_OF.get(entry.action.code, ())
        if line.when(entry, change)
    ]
    announce(work.fund, work.now, [*alerts, *judgements.alerts_of(work)])
