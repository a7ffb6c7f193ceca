"""The check that a net redemption or a dividend pays what is owed, and pays it once."""

from functools import cached_property
from uuid import UUID

from accounting.models import ClearingAccount
from accounting.queries import payouts
from accounting.queries import settlement as settlements
from accounting.rules.payouts import HAND_WRITTEN, MAY_BE_PAID, NO_CASH_DIVIDEND, Debt
from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.rules.findings import Result
from instructions.rules.states import PAID, State
from instructions.services.checks import Facts

_KINDS = (Kind.REDEMPTION, Kind.DIVIDEND)


class _Owing:
    def __init__(self, facts: Facts) -> None:
        self.fund = facts.work.fund
        self._lineages = {each.lineage for each in facts.instructions if _may_be_ours(each)}

    @cached_property
    def account(self) -> ClearingAccount | None:
        return settlements.account_of(self.fund)

    @cached_property
    def debts(self) -> dict[UUID, Debt]:
        debts = {}
        tries = self.fund.payouts.filter(lineage__in=self._lineages)
        for each in tries.select_related("settlement", "dividend__payee"):
            if each.dividend:
                debts[each.lineage] = payouts.dividend_debt(each.dividend)
            elif each.settlement and self.account:
                terms = self.fund.terms
                debts[each.lineage] = payouts.settlement_debt(each.settlement, self.account, terms)
        return debts

    @cached_property
    def let_through(self) -> list[Instruction]:
        """Hand-written payments that the custodian has passed since the oldest of these debts."""
        since = min(debt.due_date for debt in self.debts.values())
        written = payouts.written_by_hand(self.fund.pk, _KINDS, since)
        return list(written.filter(state__in=(State.VERIFIED, *PAID)))

    @cached_property
    def reviews_dividends(self) -> bool:
        """Also one that was declined or withdrawn: its cash must not go out by another way."""
        return self.fund.dividends.exclude(sent_at=None).exists()

    def raises_the_like_of(self, instruction: Instruction) -> bool:
        if instruction.kind == Kind.REDEMPTION:
            return self.account is not None and instruction.payment_date >= self.account.first_date
        return instruction.kind == Kind.DIVIDEND and self.reviews_dividends


def _may_be_ours(instruction: Instruction) -> bool:
    """An edit or an amendment can change the kind of what the portal raised."""
    has_no_author = instruction.created_by_id is None
    return instruction.kind in _KINDS or has_no_author or instruction.replaces_id is not None


def pays_what_is_owed(instruction: Instruction, facts: Facts) -> Result | None:
    if not _may_be_ours(instruction):
        return None
    owing = facts.once(_Owing)
    if (debt := owing.debts.get(instruction.lineage)) is None:
        if instruction.kind == Kind.DIVIDEND and instruction.terms_version.terms.money_style:
            return NO_CASH_DIVIDEND()
        return HAND_WRITTEN() if owing.raises_the_like_of(instruction) else None
    result = debt.judge(
        Kind(instruction.kind), instruction.amount, instruction.payee, instruction.payment_date
    )
    rivals = (
        MAY_BE_PAID(number=other.number, amount=other.amount, date=debt.due_date)
        for other in owing.let_through
        if (other.kind, other.payee.destination) == (debt.kind, debt.payee.destination)
        and debt.due_date <= other.payment_date <= instruction.payment_date
    )
    return result if result.stops else next(rivals, result)
