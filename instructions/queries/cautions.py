"""What is unusual about an instruction, for someone who is about to put their name to it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from common import clock, wording
from common.bank_details import BANK_CODE_DOUBTFUL
from common.money import format_amount
from funds.rules.timing import Verdict
from instructions.models import Instruction
from instructions.rules.content import likeness
from instructions.rules.states import UNPAID, UNSENT, State
from supervision.queries.payees import destinations_by_fund


def cautions(instructions: Sequence[Instruction]) -> dict[UUID, list[str]]:
    """Before receipt, what the checks are likely to find. After it, what they let through."""
    foresight = _Foresight([each for each in instructions if each.state in UNSENT])
    found = {}
    for each in instructions:
        lines = list(foresight.about(each) if each.state in UNSENT else _let_through(each))
        if each.bank_code_in_doubt:
            lines.append(wording.explain(BANK_CODE_DOUBTFUL(bank_code=each.payee_bank_code)))
        if each.replaces_id:
            lines.append(_("It is an amendment, and replaces an earlier instruction."))
        found[each.pk] = lines
    return found


def _let_through(instruction: Instruction) -> Iterator[str]:
    for result in instruction.results.values():
        if result.acceptance or result.finding.code == Verdict.PAST_TARGET:
            yield wording.sentence(result.key, result.figures)


class _Foresight:
    def __init__(self, unsent: Sequence[Instruction]) -> None:
        self.now: datetime = clock.now()
        funds = {each.fund_id for each in unsent}
        self.registers = destinations_by_fund(funds)
        others = Instruction.objects.filter(
            fund__in=funds,
            payment_date__in={each.payment_date for each in unsent},
            amount__in={each.amount for each in unsent},
            state__in=(*UNSENT, *UNPAID, State.PAYING, State.EXECUTED),
        )
        self.alike: dict[object, list[Instruction]] = defaultdict(list)
        for other in others.defer("checks").order_by("sequence"):
            self.alike[other.fund_id, likeness(other)].append(other)

    def about(self, instruction: Instruction) -> Iterator[str]:
        if instruction.payee.destination not in self.registers[instruction.fund_id]:
            yield _("The payee is not on the fund's register, so the custodian will hold it.")
        alike = self.alike[instruction.fund_id, likeness(instruction)]
        if twin := next((each for each in alike if each.lineage != instruction.lineage), None):
            yield _("%(number)s has the same payee account, amount and date.") % {"number": twin}
        match instruction.deadlines.verdict(self.now):
            case Verdict.PAST_CUTOFF:
                yield _("Its cut-off has passed, so the custodian need not pay it on that date.")
            case Verdict.PAST_TARGET:
                yield _("Its target time has passed, though not yet its cut-off.")
        if (short := instruction.amount - instruction.account.balance.available) > 0:
            yield _("It is %(amount)s more than the cash now available.") % {
                "amount": format_amount(short)
            }
