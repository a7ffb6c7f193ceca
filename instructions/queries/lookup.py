"""Finding instructions and what belongs to them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from uuid import UUID

from django.db.models import Count, Min, QuerySet, prefetch_related_objects

from audit.models import Event
from audit.queries import trail_of
from authorizations.rules.authority import Signed
from common.compiled import compiled, compiled_per_person
from common.models import StoredFile
from common.refusals import NOT_FOUND
from funds.models import ReviewRequest, User
from funds.queries import one, people_with_ids, visible_funds
from instructions.models import Declaration, Instruction, Query, Revocation, Signature, Template
from instructions.rules.states import PENDING_REVOCATION, State
from ledger.queries import funds_with_top_ups

_PEOPLE = ("created_by", "confirmed_by", "released_by")


def visible(actor: User) -> QuerySet[Instruction]:
    instructions = Instruction.objects.filter(fund__in=visible_funds(actor))
    return instructions if actor.sees_unsent else instructions.exclude(received_at=None)


@compiled_per_person
def with_their_funds(actor: User, ids: Collection[UUID]) -> QuerySet[Instruction, tuple[UUID, int]]:
    """The id and the fund's id of each of these that the person may see."""
    return visible(actor).filter(pk__any=ids).values_list("pk", "fund")


def listed(actor: User) -> QuerySet[Instruction]:
    return with_details(visible(actor))


def with_details(instructions: QuerySet[Instruction]) -> QuerySet[Instruction]:
    # Terms are fetched apart, so that each version is decoded once and not once a row.
    instructions = instructions.select_related("fund", "account", *_PEOPLE)
    return instructions.prefetch_related("terms_version")


def briefly(instructions: QuerySet[Instruction]) -> QuerySet[Instruction]:
    """For a table. The other joins of `with_details` take longer than the rest of the query."""
    return instructions.select_related(None).select_related("fund")


def fetch_people(instructions: Sequence[Instruction]) -> None:
    """In one query, for rows that came without `with_details`."""
    wanted = [
        (instruction, field, pk)
        for instruction in instructions
        for field in _PEOPLE
        if (pk := getattr(instruction, f"{field}_id"))
        and not getattr(Instruction, field).is_cached(instruction)
    ]
    if wanted:
        people = {each.pk: each for each in people_with_ids({pk for *_rest, pk in wanted})}
        for instruction, field, pk in wanted:
            setattr(instruction, field, people[pk])


def get(actor: User, instruction_id: UUID) -> Instruction:
    return one(with_details(visible(actor)), pk=instruction_id)


def trail(instruction: Instruction) -> QuerySet[Event]:
    return trail_of(instruction.audit_key, [instruction.fund.audit_key])


class Signatures:
    """The signatures that count on some instructions, in one query."""

    def __init__(self, instructions: Iterable[Instruction]) -> None:
        self._rows: dict[tuple[UUID, str, int], list[Signature]] = defaultdict(list)
        ids = [instruction.pk for instruction in instructions]
        for row in _signatures_on(ids) if ids else ():
            self._rows[row.instruction_id, row.digest, row.signing_round].append(row)

    def rows(self, instruction: Instruction, signing_round: int | None = None) -> list[Signature]:
        key = instruction.pk, instruction.digest, signing_round or instruction.signing_round
        return self._rows[key]

    def signed(self, instruction: Instruction, signing_round: int | None = None) -> list[Signed]:
        return [row.signed for row in self.rows(instruction, signing_round)]


@compiled
def _signatures_on(ids: Collection[UUID]) -> QuerySet[Signature]:
    return Signature.objects.filter(instruction__any=ids, revocation=None)


def pending_revocations(ids: Collection[UUID]) -> dict[UUID, Revocation]:
    pending = _pending_revocations(ids)
    prefetch_related_objects(pending, "signatures")
    return {each.instruction_id: each for each in pending}


@compiled
def _pending_revocations(ids: Collection[UUID]) -> QuerySet[Revocation]:
    return Revocation.objects.filter(instruction__any=ids, state__in=PENDING_REVOCATION)


def open_queries(ids: Collection[UUID]) -> dict[UUID, Query]:
    return {query.instruction_id: query for query in _open_queries(ids)}


@compiled
def _open_queries(ids: Collection[UUID]) -> QuerySet[Query]:
    return Query.objects.filter(instruction__any=ids, closed_at=None)


def pending_declarations(ids: Collection[UUID]) -> dict[UUID, Declaration]:
    return {each.instruction_id: each for each in _pending_declarations(ids)}


@compiled
def _pending_declarations(ids: Collection[UUID]) -> QuerySet[Declaration]:
    pending = Declaration.objects.filter(instruction__any=ids, approved=None)
    return pending.select_related("declared_by", "file")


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


def funds_with_new_batch(now: datetime, *, larger_than: int, since: datetime) -> set[int]:
    """Those where that many are due, and none of them has been waiting from before `since`."""
    due = Instruction.objects.filter(review_at__lte=now).values("fund")
    backlogs = due.annotate(size=Count("*"), oldest=Min("review_at"))
    return set(
        backlogs.filter(size__gt=larger_than, oldest__gte=since).values_list("fund", flat=True)
    )
