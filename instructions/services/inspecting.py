"""A second operator compares a keyed instruction with its scan. A person decides; this records."""

from collections.abc import Mapping
from dataclasses import dataclass

from common.models import StoredFile
from common.phrases import Phrase
from common.phrases import translatable as _
from common.refusals import SAME_PERSON
from common.text import REASON_LIMIT, check_text
from funds.models import User
from funds.rules.vocabulary import Role
from funds.services.work import FundWork
from instructions import actions, refusals
from instructions.models import Inspection, Instruction
from instructions.queries.lookup import Signatures
from instructions.rules import findings
from instructions.rules.states import State
from instructions.services.steps import Seen, Step, run_one

INSPECT = Step(actions.INSPECTED, [Role.OPERATOR], [State.HELD], review_after=True)

SEAL = Phrase("compared/seal", _("The reserved seal"))
SIGNATURE = Phrase("compared/signature", _("The signature of %(person)s"))
WORDS = Phrase("compared/words", _("The figures and the capital words"))
ELEMENTS = Phrase("compared/elements", _("The keyed elements and the scan"))


@dataclass(frozen=True)
class Comparison:
    name: str  # how a caller refers to it: seal, signature:USERNAME, words or elements
    phrase: Phrase
    person: str = ""
    specimen: StoredFile | None = None

    @property
    def stored_phrase(self) -> dict[str, object]:
        return {"key": self.phrase.key, "figures": {"person": self.person}}


def awaits_inspection(instruction: Instruction) -> bool:
    return any(instruction.is_held_for(f.code) for f in (findings.SEAL_CHECK, findings.ENTRY_CHECK))


def comparisons_for(instruction: Instruction) -> list[Comparison]:
    """What must be compared, against the specimens in force when the paper arrived."""
    if instruction.notice is None:
        return [Comparison("elements", ELEMENTS)]
    on_paper = {each.signer_id for each in Signatures([instruction]).rows(instruction, 1)}
    signatories = instruction.notice.signatories.filter(user__in=on_paper)
    return [
        Comparison("seal", SEAL, specimen=instruction.notice.seal),
        *(
            Comparison(f"signature:{each.user.username}", SIGNATURE, each.name, each.specimen)
            for each in signatories.select_related("user", "specimen")
        ),
        Comparison("words", WORDS),
        Comparison("elements", ELEMENTS),
    ]


def inspect(*, actor: User, seen: Seen, agrees: Mapping[str, bool], note: str = "") -> Instruction:
    """`agrees` answers every comparison by its name. One that differs rejects the instruction."""

    def act(work: FundWork, instruction: Instruction) -> None:
        if not awaits_inspection(instruction):
            raise refusals.NOTHING_TO_INSPECT(number=instruction.number)
        if instruction.created_by_id == actor.pk:
            raise SAME_PERSON()
        comparisons = comparisons_for(instruction)
        if set(agrees) != {each.name for each in comparisons}:
            raise refusals.COMPARISON_MISSING(field="agrees")
        check_text(note, REASON_LIMIT, field="note", required=not all(agrees.values()), lines=True)
        record = [
            {
                "name": each.name,
                "item": each.stored_phrase,
                "specimen": each.specimen.sha256 if each.specimen else None,
                "agrees": agrees[each.name],
            }
            for each in comparisons
        ]
        Inspection.objects.create(
            instruction=instruction,
            by=actor,
            at=work.now,
            notice=instruction.notice,
            comparisons=record,
            note=note,
        )
        work.log(
            actions.INSPECTED,
            instruction,
            notice=str(instruction.notice or ""),
            scan=instruction.attachments[0]["sha256"],
            comparisons=record,
            agreeing=[each.stored_phrase for each in comparisons if agrees[each.name]],
            differing=[each.stored_phrase for each in comparisons if not agrees[each.name]],
            note=note,
        )

    return run_one(INSPECT, actor, seen, act)
