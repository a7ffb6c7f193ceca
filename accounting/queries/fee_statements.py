"""A fund's fees, month by month: what accrued, what was paid and what is due."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property

from accounting.models import FeePayee, Valuation
from accounting.queries.fee_payees import first_months, in_force
from accounting.queries.payouts import merely_expired
from accounting.queries.valuations import standing
from accounting.rules import fees as rules
from accounting.rules.fees import Accrual, Fee, Month, Window
from accounting.rules.valuations import Review
from common import clock
from common.business_time import ONE_DAY, business_date, start_of
from common.money import ZERO
from common.phrases import Labelled
from common.phrases import translatable as _
from common.refusals import Refusal
from funds.models import Fund, TermsVersion
from funds.queries import calendar_years
from funds.rules.calendar import Calendar, Year
from funds.rules.terms import Terms
from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.rules.findings import Check
from instructions.rules.states import State

# A payment that came back has paid nothing.
SPENT = (State.PAYING, State.EXECUTED)
# A month's first day accrues on a value from before it, which a holiday can put this far back.
_LONGEST_HOLIDAY = timedelta(days=31)


class Progress(Labelled):
    ACCRUING = "accruing", _("Still accruing")
    BLOCKED = "blocked", _("Cannot be worked out")
    NOTHING = "nothing", _("Nothing to pay")
    EARLIER = "earlier", _("Before the first month paid here")
    OWED = "owed", _("Not yet instructed")
    INSTRUCTED = "instructed", _("Instruction under way")
    PAID = "paid", _("Fee paid")


@dataclass
class FeeBook:
    """All that one fund's fees are worked out from."""

    fund: Fund
    today: date
    years: Mapping[int, Year]
    versions: list[tuple[date, Terms]] = field(default_factory=list)
    valuations: list[Valuation] = field(default_factory=list)
    payees: dict[Fee, FeePayee] = field(default_factory=dict)
    first_months: dict[Fee, Month] = field(default_factory=dict)  # of every payee ever confirmed
    instructions: dict[tuple[Fee, Month], list[Instruction]] = field(
        default_factory=lambda: defaultdict(list)
    )
    _statements: dict[tuple[Fee, Month], "Statement"] = field(default_factory=dict)
    _net_assets: dict[str, dict[date, Decimal]] = field(default_factory=dict)

    @property
    def terms(self) -> Terms:
        return self.versions[-1][1]

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.years, self.terms.calendar)

    @property
    def fees(self) -> list[Fee]:
        return rules.fees_under([terms for _since, terms in self.versions])

    def statement(self, fee: Fee, month: Month) -> "Statement":
        return self._statements.setdefault((fee, month), Statement(self, fee, month))

    def accrue(self, fee: Fee, month: Month) -> Accrual:
        # A change of calendar must not make a working day of one that is long past.
        basis = rules.terms_on(month.last_day, self.versions).calendar
        return rules.accrue(
            month,
            self._net_assets_of(fee.share_class),
            lambda day: fee.rate_in(rules.terms_on(day, self.versions)),
            Calendar(self.years, basis),
            self.terms.inception_date,
        )

    def _net_assets_of(self, share_class: str) -> dict[date, Decimal]:
        if share_class not in self._net_assets:
            self._net_assets[share_class] = {
                each.date: each.standing_entry.figures.net_assets_of(share_class)
                for each in self.valuations
                if each.standing_entry
            }
        return self._net_assets[share_class]

    def paid_months(self, fee: Fee) -> list["Statement"]:
        months = sorted(month for each, month in self.instructions if each == fee)
        return [found for month in months if (found := self.statement(fee, month)).payment]


@dataclass
class Statement:
    book: FeeBook
    fee: Fee
    month: Month

    @cached_property
    def _outcome(self) -> tuple[Accrual | None, Decimal | None, Refusal | None]:
        accrual = None
        try:
            accrual = self.book.accrue(self.fee, self.month)
            return accrual, accrual.total(), None
        except Refusal as refusal:
            return accrual, None, refusal

    @property
    def accrual(self) -> Accrual | None:
        return self._outcome[0]

    @property
    def accrued(self) -> Decimal | None:
        return self._outcome[1]

    @property
    def obstacle(self) -> Refusal | None:
        """Why `accrued` is None."""
        return self._outcome[2]

    @property
    def disputed_dates(self) -> list[date]:
        return [each.date for each in self._valuations_used if each.dispute]

    @property
    def differing_dates(self) -> list[date]:
        """Those whose value still stands, though one side has since given another."""
        return [each.date for each in self._valuations_used if each.state == Review.DIFFERS]

    @property
    def _valuations_used(self) -> list[Valuation]:
        used = {day.net_assets_date for day in self.accrual.days} if self.accrual else set()
        return [each for each in self.book.valuations if each.date in used]

    @property
    def predates_portal(self) -> bool:
        """The sides agreed to start with a later month, so this one may be paid elsewhere."""
        return self.month < self.book.first_months.get(self.fee, self.month)

    @property
    def window(self) -> Window | None:
        return rules.payment_window(self.month, self.book.terms, self.book.calendar)

    @property
    def payee(self) -> FeePayee | None:
        return self.book.payees.get(self.fee)

    @property
    def instructions(self) -> Sequence[Instruction]:
        return self.book.instructions.get((self.fee, self.month), [])

    @property
    def payment(self) -> Instruction | None:
        return next((each for each in self.instructions if each.state in SPENT), None)

    @property
    def stale_drafts(self) -> list[Instruction]:
        """Drafts do not expire, but one whose date has passed can no longer be sent."""
        drafts = [each for each in self.instructions if each.state == State.DRAFT]
        return [each for each in drafts if each.payment_date < self.book.today]

    @property
    def claim(self) -> Instruction | None:
        """The instruction that has paid this fee, or may yet."""
        stale = self.stale_drafts
        live = (each for each in self.instructions if each.is_open and each not in stale)
        return self.payment or next(live, None)

    @property
    def was_stopped(self) -> bool:
        """Whether a person or the bank ended the last try to pay it, and not merely time."""
        ends: list[tuple[datetime, int, bool]] = [
            (start_of(each.payment_date + ONE_DAY), each.sequence, False)
            for each in self.stale_drafts
        ]
        ends += [(at, each.sequence, not merely_expired(each)) for at, each in self._ended_tries]
        return bool(ends) and max(ends)[2]

    @property
    def needs_signatures(self) -> bool:
        """Once any try has been stopped, no standing authority sends this fee again."""
        return any(
            not merely_expired(each)
            for at, each in self._ended_tries
            # The portal itself discards a draft whose date has passed.
            if each.received_at or business_date(at) <= each.payment_date
        )

    @property
    def _ended_tries(self) -> list[tuple[datetime, Instruction]]:
        """A draft that the manager wrote and threw away was never a try."""
        tries = [i for i in self.instructions if i.received_at or i.created_by_id is None]
        return [(each.ended_at, each) for each in tries if each.ended_at]

    @cached_property
    def carried(self) -> Decimal:
        """The adjustments of earlier months that this month's payment settles.

        Only the month after the last paid one takes them, so that two cannot both do so.
        """
        if self.payment:
            found = self.payment.results.get(Check.FEE)
            return Decimal(found.figures.get("carried_amount", ZERO)) if found else ZERO
        paid = self.book.paid_months(self.fee)
        if not paid or self.month != paid[-1].month + 1 or self.accrued is None:
            return ZERO
        if any(each.is_no_longer_known for each in paid):
            return ZERO
        unsettled = sum((each.adjustment - each.carried for each in paid), ZERO)
        return rules.carriable(unsettled, self.accrued)

    @property
    def is_no_longer_known(self) -> bool:
        """It was paid as accrued, but its adjustment, settled or not, cannot now be told."""
        found = self.payment.results.get(Check.FEE) if self.payment else None
        return found is not None and "accrued_amount" in found.figures and self.accrued is None

    @property
    def adjustment(self) -> Decimal:
        """By how much the accrual has come to differ from what was paid for it."""
        if self.payment is None or self.accrued is None:
            return ZERO
        return self.accrued - (Decimal(self.payment.amount) - self.carried)

    @property
    def due(self) -> Decimal | None:
        if self.payment:
            return Decimal(self.payment.amount)
        return None if self.accrued is None else self.accrued + self.carried

    @property
    def has_ended(self) -> bool:
        return self.month.last_day < self.book.today

    @property
    def progress(self) -> Progress:
        if claim := self.claim:
            return Progress.PAID if claim.state == State.EXECUTED else Progress.INSTRUCTED
        if self.accrual and not self.has_ended:
            return Progress.ACCRUING
        if self.predates_portal:
            return Progress.EARLIER
        if self.due is None:
            return Progress.BLOCKED
        return Progress.OWED if self.due else Progress.NOTHING


def fee_books(funds: Sequence[Fund], *, since: Month | None = None) -> dict[int, FeeBook]:
    """By fund id. With `since`, earlier months are left out, and with them their adjustments."""
    today, years = clock.today(), calendar_years()
    books = {fund.pk: FeeBook(fund, today, years) for fund in funds}
    valuations = standing(books)
    instructions = Instruction.objects.filter(fund__in=books, kind=Kind.FEE).order_by("sequence")
    if since:
        valuations = valuations.filter(date__gte=since.first_day - _LONGEST_HOLIDAY)
        instructions = instructions.filter(fee_month__gte=str(since))
    for version in TermsVersion.objects.filter(fund__in=books).order_by("number"):
        books[version.fund_id].versions.append((business_date(version.effective_at), version.terms))
    for valuation in valuations:
        books[valuation.fund_id].valuations.append(valuation)
    for payee in in_force(funds):
        books[payee.fund_id].payees[payee.fee] = payee
    for fund_id, fee, month in first_months(funds):
        books[fund_id].first_months[fee] = month
    for each in instructions:
        books[each.fund_id].instructions[paid_by(each)].append(each)
    return books


def fee_book(fund: Fund) -> FeeBook:
    return fee_books([fund])[fund.pk]


def paid_by(instruction: Instruction) -> tuple[Fee, Month]:
    fee = Fee.named(instruction.fee_type, instruction.share_class)
    return fee, Month.parse(instruction.fee_month)
