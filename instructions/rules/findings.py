"""All that a check can find, and what each finding does to an instruction."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import cast

from common.phrases import PHRASES, Figures, Labelled, Phrase, plain
from common.phrases import translatable as _
from common.refusals import Refusal
from instructions.rules.states import State


class Check(Labelled):
    """In the order in which they are shown."""

    ELEMENTS = "elements", _("Elements")
    AUTHORITY = "authority", _("Authority")
    INSPECTION = "inspection", _("Second operator's check")
    CALENDAR = "calendar", _("Working day")
    TIMING = "timing", _("Timing")
    FUNDS = "funds", _("Funds available")
    DUPLICATE = "duplicate", _("Duplicates")
    PAYEE = "payee", _("Payee register")
    FEE = "fee", _("Fee accrual")
    FEE_PAYEE = "fee_payee", _("Fee payee")
    SETTLEMENT = "settlement", _("Settlement amount")
    COUNTERPARTY = "counterparty", _("Counterparty list")
    DEPOSIT_BANK = "deposit_bank", _("Deposit bank list")
    DEPOSIT_CAP = "deposit_cap", _("Deposit limits")
    IPO_ASSETS = "ipo_assets", _("IPO payment against total assets")
    RELATED_PARTY = "related_party", _("Related-party consent")
    DEAL_TICKET = "deal_ticket", _("Deal ticket")
    AMENDMENT = "amendment", _("Amendment")
    SUSPENSION = "suspension", _("Suspension")
    REVOCATION = "revocation", _("Revocation")
    OUTCOME = "outcome", _("Outcome")


class Effect(Enum):
    PASSES = auto()
    FLAGS = auto()
    HOLDS_UNLESS_ACCEPTED = auto()
    HOLDS = auto()  # until its cause ends
    REJECTS = auto()


@dataclass(frozen=True)
class Finding(Phrase):
    check: Check
    effect: Effect

    def __call__(self, *, cause: Refusal | None = None, **figures: object) -> "Result":
        """`cause` is a rule's own objection, which is shown after this finding's sentence."""
        if cause:
            figures["cause"] = {"key": cause.ground.key, "figures": cause.figures}
        return Result(self.key, plain(figures))


@dataclass(frozen=True)
class Result:
    """A finding with its figures, as it is stored on the instruction and in the trail."""

    key: str
    figures: Figures
    acceptance: Figures | None = None  # by, at and reason

    @property
    def finding(self) -> Finding:
        return cast(Finding, PHRASES[self.key])

    @property
    def is_acceptable(self) -> bool:
        return self.finding.effect is Effect.HOLDS_UNLESS_ACCEPTED and not self.acceptance

    @property
    def stops(self) -> bool:
        effect = self.finding.effect
        return not self.acceptance if effect is _ACCEPTABLE else effect in (_HOLDS, _REJECTS)

    def keeping_acceptance(self, earlier: "Result | None") -> "Result":
        """An operator accepted those very figures, and not whatever is found later."""
        if (
            earlier
            and earlier.acceptance
            and (earlier.key, earlier.figures) == (self.key, self.figures)
        ):
            return replace(self, acceptance=earlier.acceptance)
        return self


def state_after(results: Iterable[Result]) -> State:
    stopping = [result.finding.effect for result in results if result.stops]
    if Effect.REJECTS in stopping:
        return State.REJECTED
    return State.HELD if stopping else State.VERIFIED


def _finding(check: Check, effect: Effect, key: str, text: str) -> Finding:
    return Finding(key, text, check, effect)


_PASSES, _FLAGS, _ACCEPTABLE, _HOLDS, _REJECTS = Effect

COMPLETE = _finding(Check.ELEMENTS, _PASSES, "complete", _("All required elements are present."))
INCOMPLETE = _finding(
    Check.ELEMENTS, _REJECTS, "missing_elements", _("An element is missing or wrong. %(cause)s")
)

AUTHORIZED = _finding(
    Check.AUTHORITY, _PASSES, "authorized", _("The signatures satisfy notice %(notice)s.")
)
BY_CLEARING_HOUSE = _finding(
    Check.AUTHORITY,
    _PASSES,
    "authorized/clearing",
    _("The clearing house's notice counts as the manager's instruction."),
)
NO_AUTHORITY = _finding(
    Check.AUTHORITY,
    _REJECTS,
    "no_authority",
    _("The signatures lacked authority when it was received. %(cause)s"),
)
AUTHORITY_CHANGED = _finding(
    Check.AUTHORITY,
    _HOLDS,
    "authority_changed",
    _(
        "Authority has changed since signing. %(cause)s "
        "The signatories now in force must sign again."
    ),
)
BY_STANDING_AUTHORITY = _finding(
    Check.AUTHORITY,
    _PASSES,
    "authorized/standing",
    _("Standing authority %(authority)s covers it, so it needs no signatures."),
)
NO_LONGER_COVERED = _finding(
    Check.AUTHORITY,
    _HOLDS,
    "authority_changed/standing",
    _("%(cause)s It can be paid only if the signatories now in force sign it."),
)

INSPECTED = _finding(
    Check.INSPECTION, _PASSES, "inspected", _("%(person)s compared it and found it in order.")
)
SEAL_CHECK = _finding(
    Check.INSPECTION,
    _HOLDS,
    "seal_check",
    _("A second operator must compare the seal and signatures with the specimens."),
)
ENTRY_CHECK = _finding(
    Check.INSPECTION,
    _HOLDS,
    "entry_check",
    _("A second operator must compare it with the clearing house's notice."),
)
INSPECTION_FAILED = _finding(
    Check.INSPECTION,
    _REJECTS,
    "inspection_failed",
    _("%(person)s compared it and found a discrepancy: %(note)s"),
)

DAY_CLOSED = _finding(
    Check.CALENDAR,
    _HOLDS,
    "day_closed",
    _("%(date)s is no longer a working day. Amend the instruction to another date."),
)

ON_TIME = _finding(
    Check.TIMING,
    _PASSES,
    "on_time",
    _("Deemed received at %(received_at)s; the cut-off is %(cutoff_at)s."),
)
NO_CUTOFF = _finding(
    Check.TIMING, _PASSES, "on_time/clearing", _("No cut-off. It must be funded by %(cutoff_at)s.")
)
PAST_TARGET = _finding(
    Check.TIMING,
    _FLAGS,
    "past_target",
    _("Deemed received at %(received_at)s, after the target of %(target_at)s but in time to pay."),
)
PAST_CUTOFF = _finding(
    Check.TIMING,
    _ACCEPTABLE,
    "past_cutoff",
    _(
        "Deemed received at %(received_at)s, after the cut-off of %(cutoff_at)s. "
        "The custodian may take it on as best effort."
    ),
)
TOO_LATE = _finding(
    Check.TIMING,
    _REJECTS,
    "past_cutoff/rejected",
    _(
        "Deemed received at %(received_at)s, after the cut-off of %(cutoff_at)s. "
        "The terms reject late instructions."
    ),
)

NOT_DUE = _finding(
    Check.FUNDS, _PASSES, "reserved_later", _("Cash will be reserved at the start of %(date)s.")
)
RESERVED = _finding(Check.FUNDS, _PASSES, "reserved", _("%(amount)s was reserved."))
WOULD_FIT = _finding(
    Check.FUNDS, _PASSES, "would_fit", _("There is enough cash. None is reserved while it is held.")
)
SHORT = _finding(
    Check.FUNDS,
    _HOLDS,
    "insufficient_funds",
    _("The account is short by %(short_amount)s. It goes on when the money arrives."),
)
SHORT_AND_UNKEPT = _finding(
    Check.FUNDS,
    _HOLDS,
    "insufficient_funds/keep",
    _(
        "The account is short by %(short_amount)s. It goes on when the money arrives "
        "and the manager has said to keep it."
    ),
)
UNKEPT = _finding(
    Check.FUNDS,
    _HOLDS,
    "insufficient_funds/unkept",
    _("The money now suffices. It goes on when the manager says to keep it."),
)
BEHIND = _finding(
    Check.FUNDS,
    _HOLDS,
    "insufficient_funds/behind",
    _("%(number)s is waiting for money and must be funded first."),
)

UNIQUE = _finding(
    Check.DUPLICATE,
    _PASSES,
    "no_duplicate",
    _("No earlier instruction has this payee account, amount and date."),
)
DUPLICATE = _finding(
    Check.DUPLICATE,
    _ACCEPTABLE,
    "suspected_duplicate",
    _("%(number)s has the same payee account, amount and date."),
)

REGISTERED = _finding(
    Check.PAYEE, _PASSES, "registered_payee", _("The payee is on the fund's register.")
)
UNREGISTERED = _finding(
    Check.PAYEE,
    _ACCEPTABLE,
    "unregistered_payee",
    _("No line of the fund's register has this payee name, account and CNAPS code."),
)

ORIGINAL_ENDED = _finding(
    Check.AMENDMENT,
    _PASSES,
    "original_ended",
    _("The instruction that it replaces has ended unpaid."),
)
ORIGINAL_OPEN = _finding(
    Check.AMENDMENT,
    _HOLDS,
    "original_open",
    _("It replaces %(number)s, which must be revoked first."),
)
ORIGINAL_PAID = _finding(
    Check.AMENDMENT,
    _REJECTS,
    "original_paid",
    _("%(number)s went to the bank, and an instruction and its amendment are never both paid."),
)

SUSPENDED = _finding(
    Check.SUSPENSION, _HOLDS, "suspended", _("The custodian has suspended it: %(reason)s")
)
REVOCATION_PENDING = _finding(
    Check.REVOCATION, _HOLDS, "revocation_pending", _("The manager is revoking it: %(reason)s")
)

EXPIRED = _finding(
    Check.OUTCOME, _REJECTS, "expired", _("It was not paid by the end of %(date)s and has expired.")
)
REJECTED_BY_OPERATOR = _finding(
    Check.OUTCOME, _REJECTS, "rejected_by_custodian", _("The custodian rejected it: %(reason)s")
)
FAILED_AT_BANK = _finding(
    Check.OUTCOME, _REJECTS, "payment_failed", _("The payment failed at the bank: %(reason)s")
)
REVOKED = _finding(Check.OUTCOME, _REJECTS, "revoked", _("The manager revoked it: %(reason)s"))
RETURNED = _finding(
    Check.OUTCOME, _REJECTS, "returned", _("The bank sent the money back: %(reason)s")
)
