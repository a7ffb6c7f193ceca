"""What every step on existing instructions shares. One instruction is a batch of one."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from django.db.models import QuerySet

from audit.actions import Action
from audit.services import log_system_refusal
from common.compiled import compiled
from common.money import ZERO
from common.refusals import NOT_FOUND, Refusal
from funds.models import User
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role
from instructions import refusals
from instructions.models import Instruction
from instructions.queries import lookup
from instructions.rules.states import State
from instructions.services import progress
from instructions.services.review import review

LARGEST_BATCH = 10_000


class Seen(NamedTuple):
    """An instruction as a person saw it. If it has changed since, their step is refused."""

    id: UUID
    digest: str


@dataclass(frozen=True)
class Stated:
    """The count and total of a batch, as the person who takes a step on it believes them."""

    count: int
    total: Decimal


@dataclass(frozen=True)
class Step:
    action: Action
    roles: Collection[Role]
    states: Collection[State]
    review_before: bool = False  # run every check again first, under the same lock
    review_after: bool = False  # the step may change a verdict, and the person wants to see it

    def is_open_to(self, actor: User, instruction: Instruction) -> bool:
        return actor.role in self.roles and instruction.state in self.states

    def admit(self, instruction: Instruction, digest: str) -> None:
        if digest != instruction.digest:
            raise refusals.STALE(number=instruction.number)
        if instruction.state not in self.states:
            raise refusals.WRONG_STATE(number=instruction.number, state=instruction.state)


@dataclass(frozen=True)
class Outcome:
    id: UUID
    instruction: Instruction | None  # None if there is none that the actor may see
    refusal: Refusal | None = None


def only(outcomes: Sequence[Outcome]) -> Instruction:
    """The result of a batch of one."""
    (outcome,) = outcomes
    if outcome.refusal or outcome.instruction is None:
        raise outcome.refusal or NOT_FOUND()
    return outcome.instruction


@dataclass
class Batch:
    """One fund's share of a step, under that fund's lock."""

    work: FundWork
    step: Step
    loaded: list[Instruction]
    refused: dict[UUID, Refusal] = field(default_factory=dict)

    @property
    def instructions(self) -> list[Instruction]:
        """Those not refused so far. Only these are saved."""
        return [each for each in self.loaded if each.pk not in self.refused]

    @property
    def ids(self) -> list[UUID]:
        return [each.pk for each in self.instructions]

    @contextmanager
    def trying(self, instruction: Instruction) -> Iterator[None]:
        """A refusal here sets this one aside and lets the rest go on. Check first, then write."""
        try:
            yield
        except Refusal as refusal:
            self.refused[instruction.pk] = refusal
            self.work.log_refusal(self.step.action, instruction, refusal)


def total_of(instructions: Iterable[Instruction]) -> Decimal:
    return sum((each.amount for each in instructions), ZERO)


def check_stated(step: Step, actor: User, seen: Sequence[Seen], stated: Stated) -> None:
    """Refuse a whole batch that is not the one described.

    It needs no lock: an amount that changes after this changes its digest too.
    """
    with Attempt(actor, step.action):
        if not 1 <= len(seen) <= LARGEST_BATCH:
            raise refusals.BATCH_SIZE(limit=LARGEST_BATCH)
        ids = {each.id for each in seen}
        amounts = dict(lookup.visible(actor).filter(pk__any=ids).values_list("pk", "amount"))
        if unknown := sorted(ids - set(amounts)):
            raise NOT_FOUND(ids=unknown[:20])
        require_role(actor, *step.roles)
        if len(ids) < len(seen):
            raise refusals.NAMED_TWICE()
        actual = Stated(len(amounts), sum(amounts.values(), ZERO))
        if actual != stated:
            raise refusals.NOT_AS_STATED(
                stated=stated.count,
                stated_amount=stated.total,
                count=actual.count,
                amount=actual.total,
            )


def run(
    step: Step, actor: User, seen: Sequence[Seen], act: Callable[[Batch], None]
) -> list[Outcome]:
    """Take a step on many instructions, one fund at a time, with an outcome for each."""
    if not 1 <= len(seen) <= LARGEST_BATCH:
        raise refusals.BATCH_SIZE(limit=LARGEST_BATCH)
    digests = dict(seen)
    by_fund: dict[int, dict[UUID, str]] = defaultdict(dict)
    for pk, fund_id in lookup.with_their_funds(actor, digests):
        by_fund[fund_id][pk] = digests[pk]
    refused: dict[UUID, Refusal] = {}
    results: dict[UUID, Instruction] = {}
    for fund_id, share in sorted(by_fund.items()):
        try:
            batch = _run_in_fund(step, actor, fund_id, share, act)
        except Refusal as refusal:
            refused |= dict.fromkeys(share, refusal)
        else:
            refused |= batch.refused
            if not step.review_after:  # which moves them on without these copies
                results |= {each.pk: each for each in batch.instructions}
    if others := [pk for pk in digests if pk not in results]:
        results |= lookup.with_details(lookup.visible(actor)).in_bulk(others)
    if unknown := [pk for pk in digests if pk not in results]:
        refused |= dict.fromkeys(unknown, NOT_FOUND(ids=unknown[:20]))
        log_system_refusal(actor, step.action, refused[unknown[0]])
    return [Outcome(pk, results.get(pk), refused.get(pk)) for pk in digests]


def _run_in_fund(
    step: Step, actor: User, fund_id: int, digests: dict[UUID, str], act: Callable[[Batch], None]
) -> Batch:
    with Attempt(actor, step.action) as attempt:
        work = attempt.lock(fund_id)
        reviews_first = step.review_before and actor.role in step.roles
        reviewed = review(work, also=digests) if reviews_first else []
        batch = Batch(work, step, _load(work, digests, reviewed))
        for instruction in batch.loaded:
            with batch.trying(instruction):
                require_role(actor, *step.roles)
                step.admit(instruction, digests[instruction.pk])
        if batch.instructions:
            attempt.subject = batch.instructions[0] if len(digests) == 1 else None
            act(batch)
            progress.save(batch.instructions)
            if step.review_after:
                review(work, also=batch.ids)
        return batch


def _load(
    work: FundWork, ids: Collection[UUID], reviewed: Sequence[Instruction]
) -> list[Instruction]:
    at_hand = [each for each in reviewed if each.pk in ids]
    if len(at_hand) == len(ids):
        return at_hand
    return progress.adopt(work, _in_fund(work.fund.pk, ids))


@compiled
def _in_fund(fund_id: int, ids: Collection[UUID]) -> QuerySet[Instruction]:
    return Instruction.objects.filter(fund=fund_id, pk__any=ids).order_by("sequence")


def run_one(
    step: Step, actor: User, seen: Seen, act: Callable[[FundWork, Instruction], None]
) -> Instruction:
    """For a step that only ever concerns one instruction. A refusal rolls all of it back."""
    return only(run(step, actor, [seen], lambda batch: act(batch.work, batch.instructions[0])))
