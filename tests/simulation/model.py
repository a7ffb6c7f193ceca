"""The agreement's rules, written a second time and as plainly as possible.

Nothing here is imported from the portal. `may_x` says whether a person may take step `x`, and `x`
takes it. The model does not say when a worker gets to an instruction, or which of several gets
scarce cash: it is shown each move that a worker has made, and objects to one without a cause.
"""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime, time
from decimal import Decimal

STAFF = ("maker", "checker", "approver", "deputy")
OPERATORS = ("operator", "reviewer", "colleague")
OUTSIDERS = ("auditor", "admin", "other_maker")
CUTOFF = time(15)

UNPAID = ("received", "held", "verified")
PAID = ("paying", "executed", "returned")
ENDED = ("discarded", "rejected", "revoked", "returned")
ACCEPTABLE = {"past_cutoff", "suspected_duplicate", "unregistered_payee"}


class Fault(AssertionError):
    """The portal and the model disagree."""


def require(holds, rule, *particulars):
    if not holds:
        raise Fault(f"{rule}: {particulars}")


@dataclass
class Notice:
    prepared_at: datetime
    effective_at: datetime
    ends_at: datetime | None
    roles: dict[str, str]
    limits: dict[str, Decimal]
    approver_above: Decimal


@dataclass(eq=False)
class Fund:
    code: str
    by_file: bool
    cures_on_notice: bool
    book: Decimal
    frozen: Decimal = Decimal(0)
    notices: list[Notice] = field(default_factory=list, repr=False)


@dataclass(frozen=True)
class Order:
    """What the signatories sign."""

    amount: Decimal
    day: date
    payee_account: str
    payee_is_registered: bool = field(compare=False)
    priority: int | None = field(compare=False)


@dataclass(eq=False)
class Payment:
    number: str
    fund: Fund
    order: Order
    lineage: str  # the number of the first instruction that it amends, or its own
    state: str = "draft"
    signatures: dict[str, str] = field(default_factory=dict)  # by person, the role
    fresh_signatures: dict[str, str] = field(default_factory=dict)
    received_at: datetime | None = None
    channel: str = "portal"  # or "paper", or "clearing" for a clearing house's notice
    uninspected_from: str | None = None  # who keyed it, until another has compared it
    came_without_authority: bool = False
    accepted: set[str] = field(default_factory=set)
    confirmed_by: str | None = None
    released_by: str | None = None
    revocation: dict[str, str] | None = None
    revocation_is_signed: bool = False
    is_suspended: bool = False
    # The word that counts: "paid" or "failed". In doubt, only two operators can give it.
    word: str | None = None
    in_doubt: bool = False
    declaration: tuple[str, str] | None = None  # who, and which outcome
    is_declared: bool = False
    # Taken from the portal, since these depend on the order in which cash was given out.
    reasons: set[str] = field(default_factory=set)
    deemed_at: datetime | None = None
    is_kept: bool = False

    @property
    def is_clearing(self):
        return self.channel == "clearing"


@dataclass(eq=False)
class CashMove:
    fund: Fund
    kind: str
    amount: Decimal
    entered_by: str
    is_approved: bool = False


class Model:
    def __init__(self, now):
        self.now = now
        self.funds, self.payments, self.suspensions = [], [], []

    @property
    def today(self):
        return self.now.date()

    def can_be_paid_on(self, day):
        return day >= self.today and day.weekday() < 5

    def has_expired(self, payment):
        return payment.order.day < self.today and not payment.is_clearing

    def is_due(self, payment):
        return payment.order.day <= self.today and not self.has_expired(payment)

    # Authority

    def notice(self, fund):
        started = [each for each in fund.notices if each.effective_at <= self.now]
        has_ended = started[-1].ends_at and started[-1].ends_at <= self.now
        return None if has_ended else started[-1]

    def role(self, who, payment):
        """The place that this person could fill now, if any."""
        notice = self.notice(payment.fund)
        amount = payment.order.amount
        if not notice or payment.is_clearing or amount > notice.limits.get(who, amount):
            return None
        struck = any(name == who and at >= notice.prepared_at for name, at in self.suspensions)
        return None if struck else notice.roles.get(who)

    def missing(self, payment, signatures):
        if payment.is_clearing:
            return Counter()
        notice = self.notice(payment.fund)
        is_large = not notice or payment.order.amount > notice.approver_above
        needed = Counter(["maker", "checker", *(["approver"] if is_large else [])])
        valid = [role for who, role in signatures.items() if self.role(who, payment) == role]
        return needed - Counter(valid)

    def has_a_place(self, who, payment, signatures):
        role, missing = self.role(who, payment), self.missing(payment, signatures)
        return bool(role) and who not in signatures and (role in missing or not missing)

    # The manager

    def may_write(self, who, order):
        return who in STAFF and self.can_be_paid_on(order.day)

    def may_edit(self, who, payment):
        return who in STAFF and payment.state in ("draft", "signing")

    def edit(self, who, payment, order):
        payment.order, payment.state, payment.signatures = order, "draft", {}

    def may_send_back(self, who, payment):
        return who in STAFF and payment.state == "signing"

    def send_back(self, who, payment):
        self.edit(who, payment, payment.order)

    def may_discard(self, who, payment):
        return who in STAFF and payment.state == "draft"

    def discard(self, who, payment):
        payment.state = "discarded"

    def may_submit(self, who, payment):
        is_maker = self.role(who, payment) == "maker"
        return is_maker and payment.state == "draft" and payment.order.day >= self.today

    def submit(self, who, payment):
        payment.state, payment.signatures = "signing", {who: "maker"}

    def may_sign(self, who, payment):
        if payment.state == "signing":
            in_time = payment.order.day >= self.today
            return in_time and self.has_a_place(who, payment, payment.signatures)
        return (
            "authority_changed" in payment.reasons
            and bool(self.missing(payment, payment.signatures))
            and self.has_a_place(who, payment, payment.fresh_signatures)
        )

    def sign(self, who, payment):
        is_first_round = payment.state == "signing"
        signatures = payment.signatures if is_first_round else payment.fresh_signatures
        signatures[who] = self.role(who, payment)
        if self.missing(payment, signatures):
            return
        payment.signatures, payment.fresh_signatures, payment.deemed_at = signatures, {}, self.now
        if is_first_round:
            payment.state, payment.received_at = "received", self.now

    def may_keep(self, who, payment):
        is_short = "insufficient_funds" in payment.reasons
        return is_short and not payment.is_kept and bool(self.role(who, payment))

    def keep(self, who, payment):
        payment.is_kept = True

    def may_revoke(self, who, payment):
        is_open = payment.state in UNPAID and not payment.revocation_is_signed
        return is_open and self.has_a_place(who, payment, payment.revocation or {})

    def revoke(self, who, payment):
        payment.revocation = {**(payment.revocation or {}), who: self.role(who, payment)}
        payment.revocation_is_signed = not self.missing(payment, payment.revocation)

    def may_amend(self, who, payment):
        if payment.revocation:
            return who in STAFF and payment.state in UNPAID
        return self.may_revoke(who, payment)

    def amend(self, who, payment, order):
        if not payment.revocation:
            self.revoke(who, payment)

    def may_withdraw_revocation(self, who, payment):
        return bool(payment.state == "held" and payment.revocation and self.role(who, payment))

    def withdraw_revocation(self, who, payment):
        payment.revocation, payment.revocation_is_signed = None, False

    # The custodian

    def may_key(self, who, order):
        return who in OPERATORS and self.can_be_paid_on(order.day)

    def key(self, who, payment):
        payment.state, payment.uninspected_from = "received", who
        payment.received_at = payment.deemed_at = self.now
        payment.came_without_authority = bool(self.missing(payment, payment.signatures))

    def may_inspect(self, who, payment):
        is_another = who in OPERATORS and payment.uninspected_from not in (None, who)
        return is_another and payment.state == "held"

    def inspect(self, who, payment):
        payment.uninspected_from = None

    def may_refuse_revocation(self, who, payment):
        return who in OPERATORS and payment.state == "held" and bool(payment.revocation)

    refuse_revocation = withdraw_revocation

    def may_confirm_revocation(self, who, payment):
        return who in OPERATORS and payment.state == "held" and payment.revocation_is_signed

    def confirm_revocation(self, who, payment):
        payment.state = "revoked"

    def may_accept(self, who, payment):
        return who in OPERATORS and bool(payment.reasons & ACCEPTABLE)

    def accept(self, who, payment):
        payment.accepted |= payment.reasons & ACCEPTABLE

    def may_reject(self, who, payment):
        return who in OPERATORS and payment.state in UNPAID

    def reject(self, who, payment):
        payment.state = "rejected"

    def may_suspend(self, who, payment):
        return who in OPERATORS and payment.state in UNPAID and not payment.is_suspended

    def suspend(self, who, payment):
        payment.is_suspended = True

    def may_resume(self, who, payment):
        return who in OPERATORS and payment.is_suspended

    def resume(self, who, payment):
        payment.is_suspended = False

    def may_confirm(self, who, payment):
        return who in OPERATORS and payment.state == "verified" and not payment.confirmed_by

    def confirm(self, who, payment):
        payment.confirmed_by = who

    def may_execute(self, who, payment):
        """The portal checks it again first, so it may still turn out to be held."""
        return (
            who in OPERATORS
            and payment.state == "verified"
            and payment.confirmed_by not in (None, who)
            and not payment.released_by
            and (payment.fund.by_file or payment.order.day <= self.today)
        )

    def execute(self, who, payment):
        payment.released_by = who
        if not payment.fund.by_file:
            self.let_money_go(payment)

    def may_record_payment(self, who, payment):
        by_hand = not payment.fund.by_file and who == payment.released_by
        return by_hand and payment.state == "paying" and not (payment.word or payment.declaration)

    def record_payment(self, who, payment):
        payment.word = "paid"

    def may_declare(self, who, payment):
        is_silent = payment.state == "paying" and not payment.word
        in_question = is_silent or payment.state == "executed"
        return who in OPERATORS and in_question and not payment.declaration

    def declare(self, who, payment, outcome):
        payment.declaration = who, outcome

    def may_decline_declaration(self, who, payment):
        return who in OPERATORS and bool(payment.declaration)

    def decline_declaration(self, who, payment):
        payment.declaration = None

    def may_approve_declaration(self, who, payment):
        return self.may_decline_declaration(who, payment) and who != payment.declaration[0]

    def approve_declaration(self, who, payment):
        _, outcome = payment.declaration
        payment.declaration, payment.is_declared = None, True
        if outcome == "paid":
            self.post(payment)
        elif outcome == "failed":
            payment.state = "rejected"
        else:
            payment.state = "returned"
            payment.fund.book += payment.order.amount

    def may_approve_cash(self, who, move):
        fund = move.fund
        paying = sum(each.order.amount for each in self.payments_of(fund, "paying"))
        free = fund.book - fund.frozen - paying
        most = {"freeze": free, "charge": free, "unfreeze": fund.frozen}.get(move.kind, move.amount)
        is_another = who in OPERATORS and who != move.entered_by
        return is_another and not move.is_approved and move.amount <= most

    def approve_cash(self, move):
        move.is_approved = True
        move.fund.book += {"receipt": move.amount, "charge": -move.amount}.get(move.kind, 0)
        move.fund.frozen += {"freeze": move.amount, "unfreeze": -move.amount}.get(move.kind, 0)

    # The bank

    def hear(self, payment, word, amount):
        """The first final word counts, unless something odd came before it."""
        waiting = payment.declaration
        if amount != payment.order.amount or payment.is_declared:
            payment.in_doubt = True
        elif word and not payment.word:
            payment.in_doubt = payment.in_doubt or bool(waiting)
            payment.word = None if payment.in_doubt else word
            if payment.word == "failed":
                payment.state = "rejected"
        if word and waiting and waiting[1] not in (word, "returned"):
            payment.declaration = None

    # Workers

    def follow(self, payment, state):
        """A worker has moved it."""
        match payment.state, state:
            case ("signing", "received"):
                require(False, "received without all its signatures", payment)
            case ("received" | "verified", "held"):
                payment.confirmed_by = payment.released_by = None
            case ("received" | "held", "verified"):
                self.require_payable(payment)
            case ("verified", "paying") if payment.fund.by_file:
                self.let_money_go(payment)
            case ("paying", "executed"):
                require(payment.word == "paid", "posted without the bank's word", payment)
                self.post(payment)
            case ("signing" | "received" | "held" | "verified", "rejected"):
                is_void = payment.came_without_authority or self.relatives(payment, *PAID)
                require(is_void or self.has_expired(payment), "rejected without a cause", payment)
            case _:
                require(False, "an impossible move", payment, state)
        payment.state = state

    def require_payable(self, payment):
        require(not self.missing(payment, payment.signatures), "passed unsigned", payment)
        require(not payment.came_without_authority, "passed though it came unsigned", payment)
        require(not payment.uninspected_from, "passed without inspection", payment)
        require(not payment.revocation, "passed despite a revocation", payment)
        require(not payment.is_suspended, "passed while suspended", payment)
        require(not self.relatives(payment, *PAID), "passed for a second payment", payment)
        require(self.doubts(payment) <= payment.accepted, "passed without acceptance", payment)

    def let_money_go(self, payment):
        self.require_payable(payment)
        operators = {payment.confirmed_by, payment.released_by} - {None}
        require(len(operators) == 2, "paid without two operators", payment)
        require(self.is_due(payment), "paid on the wrong day", payment)
        for twin in self.twins(payment, "paying", "executed"):
            is_known = "suspected_duplicate" in payment.accepted | twin.accepted
            require(is_known, "paid twice", payment, twin)
        payment.state = "paying"

    def post(self, payment):
        payment.state = "executed"
        payment.fund.book -= payment.order.amount

    def doubts(self, payment):
        cutoff = datetime.combine(payment.order.day, CUTOFF, self.now.tzinfo)
        found = {
            "past_cutoff": payment.deemed_at > cutoff and not payment.is_clearing,
            "unregistered_payee": not payment.order.payee_is_registered,
        }
        return {code for code, holds in found.items() if holds}

    def require_at_rest(self, payment, available):
        """With no work left for a worker, it is where it belongs, for the right reasons."""
        require(payment.state != "received", "never checked", payment)
        require(payment.state != "paying" or not payment.word, "never posted", payment)
        if payment.state in ("signing", *UNPAID):
            require(not self.has_expired(payment), "never expired", payment)
        if payment.state not in UNPAID:
            return
        found = {
            "authority_changed": self.missing(payment, payment.signatures),
            "revocation_pending": payment.revocation,
            "suspended": payment.is_suspended,
            "entry_check" if payment.is_clearing else "seal_check": payment.uninspected_from,
        }
        certain = {code for code, holds in found.items() if holds}
        certain |= self.doubts(payment) - payment.accepted
        possible = {
            *self.doubts(payment),
            *(["suspected_duplicate"] if self.twins(payment, *UNPAID, *PAID[:2]) else []),
            *(["original_open"] if self.relatives(payment, *UNPAID) else []),
            *(["insufficient_funds"] if self.may_wait_for_cash(payment, available) else []),
        }
        require(certain <= payment.reasons, "a hold is missing", payment, certain)
        require(payment.reasons <= certain | possible, "held without a cause", payment, available)

    def may_wait_for_cash(self, payment, available):
        mine = payment.order.priority
        outranked = any(
            each.is_clearing or (mine and (each.order.priority or mine) < mine)
            for each in self.payments_of(payment.fund, "held")
            if each is not payment and "insufficient_funds" in each.reasons
        )
        unkept = payment.fund.cures_on_notice and not (payment.is_kept or payment.is_clearing)
        return self.is_due(payment) and (payment.order.amount > available or unkept or outranked)

    def numbered(self, number):
        return next(each for each in self.payments if each.number == number)

    def payments_of(self, fund, *states):
        return [each for each in self.payments if each.fund is fund and each.state in states]

    def relatives(self, payment, *states):
        others = (each for each in self.payments_of(payment.fund, *states) if each is not payment)
        return [each for each in others if each.lineage == payment.lineage]

    def twins(self, payment, *states):
        alike = (e for e in self.payments_of(payment.fund, *states) if e.order == payment.order)
        return [each for each in alike if each.lineage != payment.lineage]
