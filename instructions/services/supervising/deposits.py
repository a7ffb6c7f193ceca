"""The caps on deposits, and the register of placed ones that they are measured on."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import cast
from uuid import UUID

from common.phrases import Figures
from funds.rules.vocabulary import Kind
from funds.services.work import FundWork
from instructions import actions
from instructions.models import Instruction
from instructions.rules import supervision_findings as found
from instructions.rules.findings import Result
from instructions.services.checks import Facts
from instructions.services.supervising import shared
from supervision import actions as register
from supervision.models import Deposit
from supervision.queries.entries import holdings
from supervision.rules.caps import Cap, DepositType, Holding, caps_on
from supervision.rules.lists import name_key


def holding_of(instruction: Instruction) -> Holding:
    """One that does not say what it is counts as fixed-term, which every cap covers."""
    deposit_type = DepositType(instruction.deposit_type or DepositType.FIXED_TERM)
    bank_key = name_key(shared.party_of(instruction))
    return Holding(bank_key, instruction.amount, deposit_type, instruction.maturity_date)


class _Book:
    """A pass's deposits, judged in turn, so that two cannot both take the same room."""

    def __init__(self, facts: Facts) -> None:
        self.facts, fund = facts, facts.work.fund
        self.deposits = [each for each in facts.instructions if each.kind == Kind.DEPOSIT]
        self.placed = holdings(fund, facts.work.today)
        # One executed under this very lock is not on the register yet.
        registered = fund.deposits.filter(instruction_id__isnull=False).values("instruction_id")
        passed = fund.instructions.filter(kind=Kind.DEPOSIT, state__in=shared.PASSED)
        others = passed.exclude(pk__in=registered).exclude(pk__in=[d.pk for d in self.deposits])
        self.on_the_way = [holding_of(each) for each in others.defer("checks")]
        self._rounds: dict[int, dict[UUID, Result]] = {}

    def result(self, instruction: Instruction) -> Result:
        # The checks run a second time if any instruction is rejected, which frees its room.
        if (rejected := len(self.facts.rejected)) not in self._rounds:
            self._rounds[rejected] = self._judge_all()
        return self._rounds[rejected][instruction.pk]

    def _judge_all(self) -> dict[UUID, Result]:
        # Like holdings are added together, so that a large batch is not summed over and over.
        ahead: dict[tuple[str, DepositType, date | None], Decimal] = defaultdict(Decimal)
        results = {}
        for instruction in shared.in_turn(self.facts, self.deposits):
            earlier = [
                Holding(bank, total, sort, end) for (bank, sort, end), total in ahead.items()
            ]
            result = results[instruction.pk] = self._judge(instruction, self.on_the_way + earlier)
            if result.finding is not found.OVER_CAP:
                own = holding_of(instruction)
                ahead[own.bank_key, own.deposit_type, own.maturity_date] += own.amount
        return results

    def _judge(self, instruction: Instruction, ahead: list[Holding]) -> Result:
        own, day = holding_of(instruction), instruction.payment_date
        licensed = self.facts.once(shared.lists).is_licensed(own.bank_key)
        caps = caps_on(own, instruction.terms_version.terms, licensed=licensed)
        if not caps:
            return found.UNCAPPED()
        if (assets := self.facts.once(shared.valuations)(day)) is None:
            return found.NO_NET_ASSETS(date=day)
        lines = [self._measure(cap, instruction, ahead, assets.net) for cap in caps]
        if over := [(excess, line) for excess, line in lines if excess > 0]:
            return found.OVER_CAP(
                excess_amount=max(excess for excess, _line in over),
                caps=[line for _excess, line in over],
                net_amount=assets.net,
                date=assets.date,
            )
        within = [line for _excess, line in lines]
        return found.WITHIN_CAPS(caps=within, net_amount=assets.net, date=assets.date)

    def _measure(
        self, cap: Cap, instruction: Instruction, ahead: list[Holding], net_assets: Decimal
    ) -> tuple[Decimal, Figures]:
        """By how much the cap would be exceeded, and the figures that show it."""
        day, limit = instruction.payment_date, cap.limit(net_assets)
        unpaid = cap.used(ahead, day)
        total = cap.used(self.placed, day) + unpaid + instruction.amount
        figures = {
            "name": shared.party_of(instruction),
            "total_amount": total,
            "ahead_amount": unpaid,
            "limit_amount": limit,
            "percent": f"{cap.percent.normalize():f}",
        }
        phrase = found.FIXED_TERM if cap.bank_key is None else found.AT_ONE_BANK
        return total - limit, {"key": phrase.key, "figures": figures}


def deposit_caps(instruction: Instruction, facts: Facts) -> Result | None:
    return facts.once(_Book).result(instruction) if instruction.kind == Kind.DEPOSIT else None


def keep_register(work: FundWork) -> None:
    """An executed deposit goes on the register, and one that the bank sent back comes off."""
    if placed := _deposits_logged(work, actions.EXECUTED.code):
        for deposit in Deposit.objects.bulk_create(_as_deposit(work, each) for each in placed):
            work.log_automatic(register.DEPOSIT.confirmed, deposit, **deposit.record)
    if returned := {each.pk: each for each in _deposits_logged(work, actions.RETURNED.code)}:
        standing = work.fund.deposits.filter(instruction_id__in=returned, removed_at=None)
        for deposit in standing:
            (why,) = returned[cast(UUID, deposit.instruction_id)].reasons
            reason = {"key": why.key, "figures": why.figures}
            work.log_automatic(register.DEPOSIT.removed, deposit, **deposit.record, reason=reason)
        standing.update(removed_at=work.now)
        work.request_review()


def _deposits_logged(work: FundWork, code: str) -> list[Instruction]:
    logged = (cast(Instruction, each.subject) for each in work.entries if each.action.code == code)
    return [each for each in logged if each.kind == Kind.DEPOSIT]


def _as_deposit(work: FundWork, instruction: Instruction) -> Deposit:
    holding = holding_of(instruction)
    return Deposit(
        fund=work.fund,
        name=shared.party_of(instruction),
        key=holding.bank_key,
        amount=holding.amount,
        deposit_type=holding.deposit_type,
        placed_date=instruction.payment_date,
        maturity_date=holding.maturity_date,
        reference=instruction.number,
        instruction_id=instruction.pk,
        proposed_at=work.now,
        confirmed_at=work.now,
    )
