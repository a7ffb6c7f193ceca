"""Finding instructions and what belongs to them."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date, datetime
from uuid import UUID

from django.db.models import QuerySet

from audit.models import Event
from audit.queries import trail_of
from authorizations.rules.authority import Signed
from common.models import StoredFile
from common.refusals import NOT_FOUND
from funds.models import ReviewRequest, User
from funds.queries import one, visible_funds
from instructions.models import Declaration, Instruction, Query, Revocation, Signature, Template
from instructions.rules.states import PENDING_REVOCATION, State
from ledger.queries import funds_with_top_ups


def visible(actor: User) -> QuerySet[Instruction]:
    instructions = Instruction.objects.filter(fund__in=visible_funds(actor))
    return instructions if actor.sees_unsent else instructions.exclude(received_at=None)


def listed(actor: User) -> QuerySet[Instruction]:
    return with_details(visible(actor))


def with_details(instructions: QuerySet[Instruction]) -> QuerySet[Instruction]:
    # Terms are fetched apart, so that each version is decoded once and not once a row.
    people = ("created_by", "confirmed_by", "released_by")
    return instructions.select_related("fund", "account", *people).prefetch_related("terms_version")


def get(actor: User, instruction_id: UUID) -> Instruction:
    return one(with_details(visible(actor)), pk=instruction_id)


def trail(instruction: Instruction) -> QuerySet[Event]:
    return trail_of(instruction.audit_key, [instruction.fund.audit_key])


class Signatures:
    """The signatures that count on some instructions, in one query."""

    def __init__(self, instructions: Iterable[Instruction]) -> None:
        self._rows: dict[tuple[UUID, str, int], list[Signature]] = defaultdict(list)
        ids = [instruction.pk for instruction in instructions]
        for row in Signature.objects.filter(instruction__any=ids, revocation=None):
            self._rows[row.instruction_id, row.digest, row.signing_round].append(row)

    def rows(self, instruction: Instruction, signing_round: int | None = None) -> list[Signature]:
        key = instruction.pk, instruction.digest, signing_round or instruction.signing_round
        return self._rows[key]

    def signed(self, instruction: Instruction, signing_round: int | None = None) -> list[Signed]:
        return [row.signed for row in self.rows(instruction, signing_round)]


def pending_revocations(ids: Collection[UUID]) -> dict[UUID, Revocation]:
    pending = Revocation.objects.filter(instruction__any=ids, state__in=PENDING_REVOCATION)

    return {each.instruction_id: each for each in pending.prefetch_related("signatures")}


def open_queries(ids: Collection[UUID]) -> dict[UUID, Query]:
    queries = Query.objects.filter(instruction__any=ids, closed_at=None)
    return {query.instruction_id: query for query in queries}


def pending_declarations(ids: Collection[UUID]) -> dict[UUID, Declaration]:
    pending = Declaration.objects.filter(instruction__any=ids, approved=None)
    return {each.instruction_id: each for each in pending.select_related("declared_by", "file")}


def file_of(instruction: Instruction, file_id: UUID) -> StoredFile:
    """An attachment, or a file from the instruction's conversation or declarations."""
    belongs = (
        any(each["id"] == str(file_id) for each in instruction.attachments)
        or instruction.messages.filter(file=file_id).exists()
        or instruction.declarations.filter(file=file_id).exists()
    )
    if not belongs:
        raise NOT_FOUND()
    return StoredFile.objects.get(pk=file_id)


def visible_templates(actor: User) -> QuerySet[Template]:
    templates = Template.objects.filter(fund__in=visible_funds(actor)).select_related("fund")
    return templates if actor.sees_unsent else templates.none()


def released_and_due(today: date) -> QuerySet[Instruction]:
    return Instruction.objects.filter(
        state=State.VERIFIED, released_at__isnull=False, payment_date__lte=today
    )


def funds_to_review(now: datetime) -> set[int]:
    """All the work that is due, found in the database alone."""
    instructions = Instruction.objects.filter(review_at__lte=now)
    requests = ReviewRequest.objects.filter(due_at__lte=now)
    return {
        *instructions.values_list("fund", flat=True).distinct(),
        *requests.values_list("fund", flat=True),
        *funds_with_top_ups(),
    }
