"""The instructions that pay net redemptions and dividends."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet

from accounting.models import ClearingAccount, Dividend, Payout, Settlement
from accounting.models.payouts import ALIVE
from accounting.rules.dividends import DividendState
from accounting.rules.payouts import Debt
from common.money import ZERO
from funds.rules.terms import Terms
from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.rules.findings import EXPIRED, Check
from instructions.rules.states import UNPAID, State

# From an instruction that has ended to one that has paid.
_WEIGHT = {
    state: weight
    for weight, state in enumerate(
        (State.DRAFT, State.SIGNING, *UNPAID, State.PAYING, State.EXECUTED), start=1
    )
}


def live() -> QuerySet[Payout]:
    return Payout.objects.filter(ended_at=None)


def lapsed(today: date) -> QuerySet[Payout]:
    """Their instructions have all ended unpaid, or are drafts for a day that has passed."""
    alive = Instruction.objects.filter(lineage=OuterRef("lineage"), state__in=ALIVE)
    return live().exclude(Exists(alive.exclude(state=State.DRAFT, payment_date__lt=today)))


def in_state(debt: str, states: Collection[State]) -> Exists:
    """For filtering settlements or dividends by where their instruction stands."""
    members = Instruction.objects.filter(lineage=OuterRef("lineage"), state__in=states)
    return Exists(live().filter(Exists(members), **{debt: OuterRef("pk")}))


def unattended_settlements() -> QuerySet[Settlement]:
    rows = Settlement.objects.filter(expected=None).exclude(net=0)
    return rows.exclude(Exists(live().filter(settlement=OuterRef("pk"))))


def cash_dividends() -> QuerySet[Dividend]:
    return Dividend.objects.filter(state=DividendState.APPROVED, cash_amount__gt=0)


def unattended_dividends() -> QuerySet[Dividend]:
    return cash_dividends().exclude(Exists(live().filter(dividend=OuterRef("pk"))))


def instructions_for(debt_ids: Collection[UUID]) -> dict[UUID, list[Instruction]]:
    """By settlement or dividend, every instruction raised for it. The one that counts is first."""
    tries = Payout.objects.filter(Q(settlement__in=debt_ids) | Q(dividend__in=debt_ids))
    owners = {each.lineage: each.settlement_id or each.dividend_id for each in tries}
    found = defaultdict(list)
    for each in sorted(
        Instruction.objects.filter(lineage__in=owners).defer("checks"),
        key=lambda each: (_WEIGHT.get(State(each.state), 0), each.sequence),
        reverse=True,
    ):
        if owner := owners[each.lineage]:
            found[owner].append(each)
    return dict(found)


def current(instructions: Collection[Instruction]) -> Instruction | None:
    return next((each for each in instructions if each.state in ALIVE), None)


def written_by_hand(fund_id: int, kinds: Collection[Kind], since: date) -> QuerySet[Instruction]:
    """Those that the custodian has, or has paid, and that answer to no settlement or dividend."""
    sent = Instruction.objects.filter(
        fund=fund_id,
        kind__in=kinds,
        payment_date__gte=since,
        state__in=(*UNPAID, State.PAYING, State.EXECUTED),
    )
    claimed = Payout.objects.filter(lineage=OuterRef("lineage"))
    return sent.exclude(Exists(claimed)).defer("checks").order_by("sequence")


def settlement_debt(settlement: Settlement, account: ClearingAccount, terms: Terms) -> Debt:
    return Debt(
        kind=Kind.REDEMPTION,
        amount=settlement.amount if settlement.net < 0 else ZERO,
        due_date=settlement.date,
        payee=account.payee.payee,
        purpose=f"{settlement.date} 申购赎回轧差净应付款",
        reference=settlement.reference,
        paid_by=terms.net_redemption_paid_by,
    )


def dividend_debt(dividend: Dividend) -> Debt:
    if dividend.payee is None:
        raise ValueError(f"{dividend} has no cash part.")
    return Debt(
        kind=Kind.DIVIDEND,
        amount=dividend.cash_amount,
        due_date=dividend.payment_date,
        payee=dividend.payee.payee,
        purpose=f"{dividend.share_class} 类份额现金红利（权益登记日 {dividend.record_date}）",
        reference=dividend.reference,
    )


def merely_expired(instruction: Instruction) -> bool:
    """One that expired while it was being revoked, or was suspended, was stopped by a person."""
    results = instruction.results
    expired = Check.OUTCOME in results and results[Check.OUTCOME].key == EXPIRED.key
    return expired and not {Check.REVOCATION, Check.SUSPENSION} & set(results)
