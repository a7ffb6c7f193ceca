"""The funds check: puts a pass's instructions in the waiting order and reserves their cash."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from common.business_time import start_of
from funds.rules.vocabulary import Kind
from funds.services.work import FundWork
from instructions.models import Instruction
from instructions.rules import findings
from instructions.rules.findings import Check, Result, state_after
from instructions.rules.states import State
from instructions.services import progress
from ledger.rules import Claim, Fits, Lane, Place, TopUp, Waits, allocate
from ledger.services.cash import Cash


@dataclass
class Case:
    """An instruction while it is being judged."""

    instruction: Instruction
    earlier: dict[Check, Result]
    results: dict[Check, Result] = field(default_factory=dict)
    newly_reserved: bool = False

    def note(self, result: Result | None) -> None:
        if result:
            check = result.finding.check
            self.results[check] = result.keeping_acceptance(self.earlier.get(check))

    @property
    def state_so_far(self) -> State:
        return state_after(self.results.values())

    def funds_were(self, code: str) -> bool:
        return Check.FUNDS in self.earlier and self.earlier[Check.FUNDS].finding.code == code


def fund(work: FundWork, cash: Cash, cases: Sequence[Case], *, complete: bool) -> list[Case]:
    """Note each case's funds result, and return those whose shortfall has been cured."""
    reserved = cash.reserved_keys([case.instruction.pk for case in cases])
    stopped = {c.instruction.pk for c in cases if c.state_so_far is not State.VERIFIED}
    cash.free(reserved & stopped)
    standing = reserved - stopped
    asking = []
    for case in cases:
        instruction = case.instruction
        if instruction.pk in standing:
            case.note(findings.RESERVED(amount=instruction.amount))
        elif case.state_so_far is State.REJECTED:
            continue
        elif instruction.payment_date > work.today:
            case.note(findings.NOT_DUE(date=instruction.payment_date))
        else:
            asking.append(case)

    cured = []
    for account_id, top_ups in cash.take_top_ups(keep=not complete).items():
        here = [case for case in asking if case.instruction.account_id == account_id]
        claims = [_claim(work, case, top_ups, case.instruction.pk in reserved) for case in here]
        answers = allocate(cash.accounts[account_id].balance.available, claims, top_ups)
        for case in here:
            if _answer(case, answers[case.instruction.pk]):
                cured.append(case)
        granted = [
            replace(claim, place=_place(case.instruction))  # a cure has moved its place
            for case, claim in zip(here, claims, strict=True)
            if case.newly_reserved
        ]
        cash.reserve(account_id, granted)
    return cured


def _claim(work: FundWork, case: Case, top_ups: Sequence[TopUp], just_freed: bool) -> Claim:
    instruction = case.instruction
    was_short = case.funds_were(findings.SHORT.code)
    taken_back = case.funds_were(findings.RESERVED.code) and not just_freed
    if was_short or taken_back:
        ready_at = min((top_up.at for top_up in top_ups), default=work.now)
    elif just_freed or case.funds_were(findings.WOULD_FIT.code):
        ready_at = work.now
    else:
        ready_at = max(instruction.lodged_at, start_of(instruction.payment_date))
    return Claim(
        key=instruction.pk,
        amount=instruction.amount,
        place=_place(instruction),
        deadlines=instruction.deadlines,
        ready_at=max(ready_at, _deemed(instruction)),
        reserves=case.state_so_far is State.VERIFIED,
        was_short=was_short,
        needs_keeping=instruction.needs_keeping,
        kept_at=instruction.kept_at,
    )


def _place(instruction: Instruction) -> Place:
    paid_last = instruction.kind == Kind.IPO and instruction.terms_version.terms.ipo_paid_last
    lane = Lane.FIRST if instruction.is_clearing else Lane.LAST if paid_last else Lane.ORDINARY
    return Place(lane, instruction.priority, _deemed(instruction), instruction.number)


def _deemed(instruction: Instruction) -> datetime:
    return instruction.deemed_received_at or instruction.lodged_at


def _answer(case: Case, answer: Fits | Waits) -> bool:
    """Note the result. True if a shortfall was cured, which moves the deemed receipt."""
    instruction = case.instruction
    if isinstance(answer, Waits):
        case.note(_why_waiting(instruction, answer))
        return False
    case.newly_reserved = answer.reserves
    case.note(
        findings.RESERVED(amount=instruction.amount) if answer.reserves else findings.WOULD_FIT()
    )
    if answer.cured_at:
        instruction.kept_at = None
        progress.deem_received(instruction, answer.cured_at)
    return answer.cured_at is not None


def _why_waiting(instruction: Instruction, answer: Waits) -> Result:
    if answer.shortfall:
        unkept = instruction.needs_keeping and not instruction.kept_at
        finding = findings.SHORT_AND_UNKEPT if unkept else findings.SHORT
        return finding(short_amount=answer.shortfall)
    return findings.BEHIND(number=answer.behind) if answer.behind else findings.UNKEPT()
