"""What a person could take a bulk step on: everywhere, or within one import."""

from collections.abc import Callable

from django.db.models import Exists, OuterRef, QuerySet

from common import clock
from funds.models import User
from funds.rules.vocabulary import Rail
from instructions.models import Import, Instruction, Signature
from instructions.queries import imports, queues
from instructions.queries.queues import Tab
from instructions.rules.states import State

Waiting = Callable[[User, Import | None], QuerySet[Instruction]]


def drafts(actor: User, source: Import | None) -> QuerySet[Instruction]:
    """Whoever imported them need not be a maker, so an import offers them to all the staff."""
    if source is None:
        return queues.drafts_of(actor)
    return imports.instructions_of(actor, source).filter(state=State.DRAFT).order_by("sequence")


def not_signed_by(actor: User, source: Import | None) -> QuerySet[Instruction]:
    """`queues.signable_by` says on which of these the notice gives the person a place."""
    signed = Signature.objects.filter(
        instruction=OuterRef("pk"), digest=OuterRef("digest"), signer=actor
    )
    unsigned = queues.needing_signatures(actor).exclude(Exists(signed), state=State.SIGNING)
    return _within(source, unsigned)


def to_confirm(actor: User, source: Import | None) -> QuerySet[Instruction]:
    return _within(source, queues.desk(actor, Tab.CONFIRM))


def to_execute(actor: User, source: Import | None) -> QuerySet[Instruction]:
    others = queues.desk(actor, Tab.EXECUTE).exclude(confirmed_by=actor)
    return _within(source, others.exclude(fund__rail=Rail.BOOK, payment_date__gt=clock.today()))


def to_record(actor: User, source: Import | None) -> QuerySet[Instruction]:
    paying = queues.desk(actor, Tab.PAYING).filter(released_by=actor, bank_reference="")
    return _within(source, paying)


def _within(source: Import | None, instructions: QuerySet[Instruction]) -> QuerySet[Instruction]:
    return instructions.filter(imported__source=source) if source else instructions
