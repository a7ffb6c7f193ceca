"""The checks on a received instruction, all but funds. Each finds one thing and writes nothing."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import TypeVar, cast
from uuid import UUID

from django.db.models import QuerySet

from authorizations.models import StandingAuthority
from authorizations.queries import Authorities
from authorizations.queries.standing import spans_in
from authorizations.rules.authority import NO_NOTICE
from authorizations.rules.effect import Span
from authorizations.rules.standing import HAS_ENDED, UNREGISTERED_PAYEE
from common.compiled import compiled
from common.refusals import Refusal
from funds.rules.timing import Verdict
from funds.services.work import FundWork
from instructions.models import Inspection, Instruction, Query, Revocation
from instructions.queries import lookup
from instructions.refusals import STALE
from instructions.rules import findings
from instructions.rules.content import check_words, content_digest, likeness
from instructions.rules.findings import Result
from instructions.rules.states import KEYED_BY_CUSTODIAN, PAID, UNPAID, State
from supervision.queries import Destination, registered_destinations

T = TypeVar("T")

_LIKENESS = ("payee_account", "amount", "payment_date")
_IDENTITY = ("fund", "number", "lineage", "sequence", "created_at", "received_at")


class Facts:
    """What the checks need to know, each fetched once for the whole batch."""

    def __init__(self, work: FundWork, instructions: Sequence[Instruction]) -> None:
        self.work = work
        self.instructions = instructions
        self._ids = [instruction.pk for instruction in instructions]
        self.rejected: set[UUID] = set()  # in this pass, so the database does not show it yet
        self._loaded: dict[Callable[[Facts], object], object] = {}

    def once(self, loader: Callable[["Facts"], T]) -> T:
        """What `loader(facts)` fetches for the whole batch. Give a named function, not a lambda."""
        if loader not in self._loaded:
            self._loaded[loader] = loader(self)
        return cast(T, self._loaded[loader])

    @cached_property
    def authorities(self) -> Authorities:
        return Authorities([self.work.fund])

    @cached_property
    def signatures(self) -> lookup.Signatures:
        return lookup.Signatures(self.instructions)

    @cached_property
    def register(self) -> set[Destination]:
        return registered_destinations(self.work.fund)

    @cached_property
    def revocations(self) -> dict[UUID, Revocation]:
        return lookup.pending_revocations(self._ids)

    @cached_property
    def queries(self) -> dict[UUID, Query]:
        return lookup.open_queries(self._ids)

    @cached_property
    def inspections(self) -> dict[UUID, Inspection]:
        rows = Inspection.objects.filter(instruction__any=self._ids).select_related("by")
        return {row.instruction_id: row for row in rows}

    @cached_property
    def look_alikes(self) -> dict[tuple[str, Decimal, date], list[Instruction]]:
        dates = {each.payment_date for each in self.instructions}
        amounts = {each.amount for each in self.instructions}
        others = _others_like(self.work.fund.pk, dates, amounts, self._ids)
        alike = defaultdict(list)
        for each in _in_order_of_lodging([*self.instructions, *others]):
            alike[likeness(each)].append(each)
        return alike

    @cached_property
    def lineages(self) -> dict[UUID, list[Instruction]]:
        lineages = {each.lineage for each in self.instructions if each.replaces_id}
        members = Instruction.objects.filter(lineage__in=lineages, state__in=(*UNPAID, *PAID))
        related = defaultdict(list)
        for each in _in_order_of_lodging(members.defer("checks")):
            related[each.lineage].append(each)
        return related

    def fault_at(self, instruction: Instruction, moment: datetime) -> Refusal | None:
        authority = self.authorities.at(instruction.fund_id, moment)
        if authority is None:
            return NO_NOTICE()
        return authority.fault(instruction.payment, self.signatures.signed(instruction))


@compiled
def _others_like(
    fund_id: int, dates: Collection[date], amounts: Collection[Decimal], ids: Collection[UUID]
) -> QuerySet[Instruction]:
    candidates = Instruction.objects.filter(
        fund=fund_id,
        payment_date__any=dates,
        amount__any=amounts,
        state__in=(*UNPAID, State.PAYING, State.EXECUTED),
    )
    return candidates.exclude(pk__any=ids).only(*_LIKENESS, *_IDENTITY)


def _in_order_of_lodging(instructions: Iterable[Instruction]) -> list[Instruction]:
    return sorted(instructions, key=lambda each: (each.lodged_at, each.sequence))


def elements(instruction: Instruction, facts: Facts) -> Result:
    content = instruction.content
    try:
        content.check()
        if instruction.words_on_paper:
            check_words(instruction.words_on_paper, instruction.amount)
    except Refusal as refusal:
        return findings.INCOMPLETE(cause=refusal)
    if content_digest(instruction.number, instruction.revision, content) != instruction.digest:
        return findings.INCOMPLETE(cause=STALE(number=instruction.number))
    return findings.COMPLETE()


def authority(instruction: Instruction, facts: Facts) -> Result:
    if instruction.is_clearing:
        return findings.BY_CLEARING_HOUSE()
    if instruction.rests_on_standing_authority:
        return _standing_authority(instruction, facts)
    first_time = instruction.state == State.RECEIVED
    if first_time and (
        fault := facts.fault_at(instruction, instruction.received_at or facts.work.now)
    ):
        return findings.NO_AUTHORITY(cause=fault)
    if fault := facts.fault_at(instruction, facts.work.now):
        return findings.AUTHORITY_CHANGED(cause=fault)
    periods = facts.authorities.periods(instruction.fund_id)
    judged_by = next(each.notice for each in periods if each.notice.pk == instruction.notice_id)
    return findings.AUTHORIZED(notice=judged_by.number)


def _standing_authority(instruction: Instruction, facts: Facts) -> Result:
    """Its kind and limits were met when it was raised, and neither they nor it can change."""
    given, span = facts.once(_standing_authorities)[instruction.standing_authority_id]
    if span.is_over(facts.work.now):
        return findings.NO_LONGER_COVERED(cause=HAS_ENDED(authority=given.number))
    # An operator may accept an unregistered payee only where somebody has signed for it.
    if instruction.payee.destination not in facts.register:
        return findings.NO_LONGER_COVERED(cause=UNREGISTERED_PAYEE())
    return findings.BY_STANDING_AUTHORITY(authority=given.number)


def _standing_authorities(facts: Facts) -> dict[UUID | None, tuple[StandingAuthority, Span]]:
    return {each.pk: (each, span) for each, span in spans_in([facts.work.fund.pk]).items()}


def inspection(instruction: Instruction, facts: Facts) -> Result | None:
    if instruction.channel not in KEYED_BY_CUSTODIAN:
        return None
    done = facts.inspections.get(instruction.pk)
    if done is None:
        return findings.ENTRY_CHECK() if instruction.is_clearing else findings.SEAL_CHECK()
    if done.passed:
        return findings.INSPECTED(person=done.by.name)
    return findings.INSPECTION_FAILED(person=done.by.name, note=done.note)


def working_day(instruction: Instruction, facts: Facts) -> Result | None:
    # A clearing house's settlement can be neither amended nor let expire; it waits for execution.
    calendar = facts.work.calendar_for(instruction.terms_version.terms)
    if instruction.is_clearing or calendar.is_working_day(instruction.payment_date):
        return None
    return findings.DAY_CLOSED(date=instruction.payment_date)


def timing(instruction: Instruction, facts: Facts) -> Result:
    """Judges the stored time, so it does not matter when a worker gets here."""
    if instruction.is_clearing:
        return findings.NO_CUTOFF(cutoff_at=instruction.cutoff_at)
    rejects = instruction.terms_version.terms.reject_past_cutoff
    finding = {
        Verdict.ON_TIME: findings.ON_TIME,
        Verdict.PAST_TARGET: findings.PAST_TARGET,
        Verdict.PAST_CUTOFF: findings.TOO_LATE if rejects else findings.PAST_CUTOFF,
    }[Verdict(instruction.verdict)]
    return finding(
        received_at=instruction.deemed_received_at,
        target_at=instruction.target_at,
        cutoff_at=instruction.cutoff_at,
    )


def duplicate(instruction: Instruction, facts: Facts) -> Result:
    """The one that the portal had first is the original, even if paper arrived before it."""
    for other in facts.look_alikes[likeness(instruction)]:
        if other.pk == instruction.pk:
            break
        if other.lineage != instruction.lineage and other.pk not in facts.rejected:
            return findings.DUPLICATE(number=other.number)
    return findings.UNIQUE()


def payee(instruction: Instruction, facts: Facts) -> Result:
    registered = instruction.payee.destination in facts.register
    return findings.REGISTERED() if registered else findings.UNREGISTERED()


def amendment(instruction: Instruction, facts: Facts) -> Result | None:
    if instruction.replaces_id is None:
        return None
    related = [r for r in facts.lineages[instruction.lineage] if r.pk not in facts.rejected]
    if paid := next((each for each in related if each.state in PAID), None):
        return findings.ORIGINAL_PAID(number=paid.number)
    if related[0].pk != instruction.pk:
        return findings.ORIGINAL_OPEN(number=related[0].number)
    return findings.ORIGINAL_ENDED()


def suspension(instruction: Instruction, facts: Facts) -> Result | None:
    query = facts.queries.get(instruction.pk)
    return findings.SUSPENDED(reason=query.text) if query and query.suspends else None


def revocation(instruction: Instruction, facts: Facts) -> Result | None:
    pending = facts.revocations.get(instruction.pk)
    return findings.REVOCATION_PENDING(reason=pending.reason) if pending else None


Checker = Callable[[Instruction, Facts], Result | None]

CHECKS: list[Checker] = [
    elements,
    authority,
    inspection,
    working_day,
    timing,
    duplicate,
    payee,
    amendment,
    suspension,
    revocation,
]


def register_check(check: Checker) -> None:
    """Run another app's check too. An instruction keeps one result for each member of `Check`."""
    if check not in CHECKS:
        CHECKS.append(check)
