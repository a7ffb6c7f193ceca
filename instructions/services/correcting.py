"""A correction notice about one instruction."""

from uuid import UUID

from common.phrases import Figures
from common.refusals import NOT_FOUND
from funds.models import User
from instructions.models import Instruction
from instructions.queries import lookup
from supervision.models import Correction
from supervision.services import corrections


def findings_on(instruction: Instruction) -> list[Figures]:
    """All that has stopped it, whether or not an operator has accepted that since."""
    results = instruction.results.values()
    return [{"key": r.key, "figures": r.figures} for r in results if r.stops or r.acceptance]


def raise_correction(
    *,
    actor: User,
    fund_code: str,
    title: str,
    text: str,
    serious: bool = False,
    instruction_id: UUID | None = None,
    request_key: str = "",
) -> Correction:
    concerning = None
    if instruction_id:
        instruction = lookup.get(actor, instruction_id)
        if instruction.fund.code != fund_code:
            raise NOT_FOUND()
        concerning = corrections.Concerning(
            instruction.pk, instruction.number, findings_on(instruction)
        )
    return corrections.raise_correction(
        actor=actor,
        fund_code=fund_code,
        title=title,
        text=text,
        serious=serious,
        concerning=concerning,
        request_key=request_key,
    )
