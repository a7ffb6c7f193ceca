"""What the bank's word on one payment does. Whatever is odd moves no money."""

from dataclasses import dataclass
from decimal import Decimal

from banking.rules.answers import Outcome, Status
from common.phrases import Labelled, shown_for
from common.phrases import translatable as _
from common.tables.units import YUAN
from common.text import REFERENCE_LIMIT


class Delivery(Labelled):
    """A file only ever moves down this list, except that proof of delivery ends a doubt."""

    STORED = "stored", _("Waiting to be delivered")
    CLAIMED = "claimed", _("Being delivered")
    DELIVERED = "delivered", _("Delivered to the outgoing folder")
    IN_DOUBT = "in_doubt", _("Delivery in doubt")
    WITHHELD = "withheld", _("Withheld, never sent")


@shown_for("oddity")
class Oddity(Labelled):
    UNDELIVERABLE = "undeliverable", _("The outgoing folder cannot be written")
    IN_DOUBT = "in_doubt", _("The bank may or may not have the file")
    UNCOLLECTED = "uncollected", _("The bank has not collected a file")
    WITHHELD = "withheld", _("A file was withheld")
    UNREADABLE = "unreadable", _("An incoming file cannot be read")
    UNKNOWN_FILE = "unknown_file", _("An answer to an unknown file")
    UNKNOWN_PAYMENT = "unknown_payment", _("An answer names an unknown payment or batch")
    SAYS_NOTHING = "says_nothing", _("An answer gives no payment a status")
    NEVER_SENT = "never_sent", _("An answer to a file that was never sent")
    NOT_UNDERSTOOD = "not_understood", _("An unknown or self-contradictory status")
    AMOUNT_DIFFERS = "amount_differs", _("The bank's amount or currency differs")
    DUPLICATE = "duplicate", _("The bank rejected a second copy")
    CONTRADICTS = "contradicts", _("An answer conflicts with an earlier one")
    DECLARED = "declared", _("An answer came after a declaration")


class Effect(Labelled):
    NOTED = "noted", _("Noted; not final")
    SETTLES = "settles", _("Passed for posting")
    REJECTS = "rejects", _("Reservation freed")
    NOTHING_NEW = "nothing_new", _("Repeated or overtaken; no change")


@dataclass(frozen=True, kw_only=True)
class Standing:
    """All that is known of a payment when an answer about it comes."""

    amount: Decimal
    was_sent: bool = True
    outcome: Outcome | None = None  # of the last answer that counted
    bank_reference: str = ""  # as that answer gave it
    oddities: frozenset[Oddity] = frozenset()  # in earlier answers
    is_declared: bool = False
    declaration_waits: bool = False


_FINAL = {Outcome.SETTLED: Effect.SETTLES, Outcome.REJECTED: Effect.REJECTS}


def judge(status: Status, standing: Standing) -> Effect | Oddity:
    if oddity := _oddity_of(status, standing):
        return oddity
    if status.outcome not in _FINAL:
        is_news = standing.outcome in (None, Outcome.PENDING) and status.outcome != standing.outcome
        return Effect.NOTED if is_news else Effect.NOTHING_NEW
    if standing.outcome in _FINAL:
        # Settled again under another reference may mean paid twice.
        references = {status.bank_reference[:REFERENCE_LIMIT], standing.bank_reference} - {""}
        paid_twice = status.outcome is Outcome.SETTLED and len(references) > 1
        agrees = status.outcome is standing.outcome and not paid_twice
        return Effect.NOTHING_NEW if agrees else Oddity.CONTRADICTS
    if standing.declaration_waits:
        return Oddity.DECLARED
    # Once the bank has been unclear, people decide. But a refused copy leaves the first to settle.
    harmless = {Oddity.DUPLICATE} if status.outcome is Outcome.SETTLED else set()
    return Oddity.CONTRADICTS if standing.oddities - harmless else _FINAL[status.outcome]


def _oddity_of(status: Status, standing: Standing) -> Oddity | None:
    if not standing.was_sent:
        return Oddity.NEVER_SENT
    if status.outcome is Outcome.UNKNOWN:
        return Oddity.NOT_UNDERSTOOD
    if status.amount not in (None, standing.amount) or status.currency not in ("", YUAN):
        return Oddity.AMOUNT_DIFFERS
    if status.outcome is Outcome.REJECTED and status.duplicate:
        return Oddity.DUPLICATE
    return Oddity.DECLARED if standing.is_declared else None
