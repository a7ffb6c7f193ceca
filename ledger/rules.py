"""Who gets the money when there is not enough for all."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import IntEnum
from uuid import UUID

from common.business_time import business_date
from common.money import ZERO
from common.phrases import Labelled, shown_for
from common.phrases import translatable as _
from funds.rules.timing import Deadlines, Verdict


@shown_for("entry_kind")
class EntryKind(Labelled):
    """Also names the book that takes the other side of the entry's cash posting."""

    OPENING = "opening", _("Opening balance")
    RECEIPT = "receipt", _("Receipt")
    PAYMENT = "payment", _("Payment")
    CHARGE = "charge", _("Bank charge")
    RETURN = "return", _("Returned payment")


@shown_for("request_kind")
class RequestKind(Labelled):
    RECEIPT = "receipt", _("Receipt")
    FREEZE = "freeze", _("Freeze")
    UNFREEZE = "unfreeze", _("Lifting of a freeze")
    CHARGE = "charge", _("Bank charge")
    OPENING = "opening", _("Opening balance")


class RequestState(Labelled):
    PENDING = "pending", _("Awaiting a second operator")
    APPROVED = "approved", _("Approved")
    DECLINED = "declined", _("Declined")


@dataclass(frozen=True)
class Balance:
    book: Decimal = ZERO
    frozen: Decimal = ZERO
    reserved: Decimal = ZERO

    @property
    def available(self) -> Decimal:
        return self.book - self.frozen - self.reserved


class Lane(IntEnum):
    FIRST = 0  # a clearing house's settlement
    ORDINARY = 1
    LAST = 2  # an IPO payment, where the terms pay those after the day's others


@dataclass(frozen=True)
class Place:
    """A place in the waiting order."""

    lane: Lane
    priority: int | None
    received_at: datetime
    number: str

    @property
    def order(self) -> tuple[int, bool, int, datetime, str]:
        return self.lane, self.priority is None, self.priority or 0, self.received_at, self.number

    def blocks(self, later: "Place") -> bool:
        """Whether this one, while it waits, keeps a later one from overtaking it."""
        if later.lane is Lane.LAST or self.lane is Lane.FIRST:
            return True
        return None not in (self.priority, later.priority) and self.priority != later.priority


@dataclass(frozen=True, kw_only=True)
class Claim:
    key: UUID
    amount: Decimal
    place: Place
    deadlines: Deadlines
    ready_at: datetime  # when it first asks for money
    reserves: bool = True  # False while something else holds it: it only asks if it would fit
    was_short: bool = False
    needs_keeping: bool = False  # once short, it waits for the manager's word as well
    kept_at: datetime | None = None

    def is_made_late_by_cure(self, cured_at: datetime) -> bool:
        """A cure that leaves the deemed receipt where it was leaves its verdict too."""
        moves = cured_at > self.place.received_at
        return moves and self.deadlines.verdict(cured_at) is Verdict.PAST_CUTOFF


@dataclass(frozen=True)
class TopUp:
    at: datetime
    amount: Decimal


@dataclass(frozen=True)
class Fits:
    cured_at: datetime | None  # None if it never had to wait
    reserves: bool


@dataclass(frozen=True)
class Waits:
    shortfall: Decimal
    behind: str | None  # the number of the waiting instruction that blocks it


@dataclass
class _Queue:
    available: Decimal
    waiting: list[Claim] = field(default_factory=list)
    answers: dict[UUID, Fits | Waits] = field(default_factory=dict)

    def serve(self, now: datetime) -> None:
        """Go down the waiting order once, as a worker would have at this instant."""
        passed_over: list[Claim] = []
        for claim in sorted(self.waiting, key=lambda claim: claim.place.order):
            shortfall = max(claim.amount - self.available, ZERO)
            # They are in order, so if any of those passed over blocks it, the first does.
            blocker = next((c.place for c in passed_over[:1] if c.place.blocks(claim.place)), None)
            has_waited = claim.was_short or claim.key in self.answers
            is_kept = claim.kept_at is not None and claim.kept_at <= now
            if shortfall or blocker or (has_waited and claim.needs_keeping and not is_kept):
                self.answers[claim.key] = Waits(shortfall, blocker.number if blocker else None)
                passed_over.append(claim)
            else:
                reserves = claim.reserves and not (has_waited and claim.is_made_late_by_cure(now))
                self.answers[claim.key] = Fits(now if has_waited else None, reserves)
                self.available -= claim.amount if reserves else ZERO
        self.waiting = passed_over


def allocate(
    available: Decimal, claims: Iterable[Claim], top_ups: Sequence[TopUp]
) -> dict[UUID, Fits | Waits]:
    """Answer each claim on one account. `available` already includes the top-ups.

    Claims and top-ups are replayed at their own instants. A worker that runs late therefore
    finds the same shortfalls, and the same moments of cure, as one that ran at once.
    """
    arriving: dict[datetime, list[Claim]] = {top_up.at: [] for top_up in top_ups}
    for claim in claims:
        arriving.setdefault(claim.ready_at, []).append(claim)
        if claim.kept_at:
            arriving.setdefault(claim.kept_at, [])
    queue = _Queue(available - sum(top_up.amount for top_up in top_ups))
    for now in sorted(arriving):
        queue.available += sum(top_up.amount for top_up in top_ups if top_up.at == now)
        queue.waiting += arriving[now]
        queue.serve(now)
    return queue.answers


def names(reference: str, text: str) -> bool:
    """Whether a text quotes a reference whole: `NS-1` is not quoted by `NS-12`."""
    whole = rf"(?<![0-9A-Za-z]){re.escape(reference)}(?![0-9A-Za-z])"
    return bool(reference) and re.search(whole, text, re.IGNORECASE) is not None


def is_awaited(reference: str, due_at: datetime, text: str, day: date) -> bool:
    """Whether money of the right amount, booked on a day with a text, is what was expected.

    An unrelated receipt of a round sum should not stop the chasing of money that is not due yet.
    """
    return names(reference, text) or day >= business_date(due_at)
