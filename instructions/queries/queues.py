"""What is waiting for whom, soonest deadline first."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from uuid import UUID

from django.db.models import Case, Count, Exists, F, OuterRef, Q, QuerySet, Sum, When
from django.db.models.functions import TruncTime

from authorizations.queries import Authorities
from common import clock
from common.business_time import instant, start_of
from common.compiled import compiled_per_person
from common.phrases import Labelled
from common.phrases import translatable as _
from common.refusals import Refusal
from funds.models import Fund, User
from funds.queries import calendar_years, funds_of, visible_funds
from funds.rules.timing import cutoff_on
from funds.rules.vocabulary import Kind, Rail
from instructions.models import Declaration, Instruction, Query, Revocation
from instructions.queries import lookup
from instructions.rules import findings
from instructions.rules.states import UNPAID, Channel, RevocationState, State

# Keeps a search for recent failures on the index of payment dates.
_LOOK_BACK = timedelta(days=30)


class Tab(Labelled):
    ALL = "all", _("Everything open")
    CONFIRM = "confirm", _("To confirm")
    EXECUTE = "execute", _("To execute")
    PAYING = "paying", _("Awaiting the bank's reference")
    FILED = "filed", _("Going by payment file")
    HELD = "held", _("Held")


_IN_TAB = {
    Tab.ALL: Q(state__in=(*UNPAID, State.PAYING)),
    Tab.CONFIRM: Q(state=State.VERIFIED, confirmed_by=None),
    Tab.EXECUTE: Q(state=State.VERIFIED, confirmed_by__isnull=False, released_by=None),
    Tab.PAYING: Q(state=State.PAYING) & ~Q(rail=Rail.ISO20022),
    Tab.FILED: Q(state__in=(State.VERIFIED, State.PAYING), rail=Rail.ISO20022),
    Tab.HELD: Q(state=State.HELD),
}


def pay_by(instruction: Instruction) -> datetime:
    """The custodian's own deadline. The cut-off is the manager's."""
    if instruction.is_clearing:
        return instruction.cutoff_at
    close = instruction.terms_version.terms.close
    return instant(instruction.payment_date, instruction.arrive_by or close)


def by_urgency(instructions: QuerySet[Instruction]) -> QuerySet[Instruction]:
    """In the order of `pay_by`."""
    due = Case(When(channel=Channel.CLEARING, then=TruncTime("cutoff_at")), default=F("arrive_by"))
    return instructions.order_by("payment_date", due.asc(nulls_last=True), "cutoff_at", "sequence")


def desk(actor: User, tab: Tab) -> QuerySet[Instruction]:
    signed = Revocation.objects.filter(instruction=OuterRef("pk"), state=RevocationState.SIGNED)
    rows = lookup.listed(actor).filter(_IN_TAB[tab])
    return by_urgency(rows.annotate(is_queried=_is_queried(), revocation_is_signed=Exists(signed)))


def with_custodian(actor: User) -> QuerySet[Instruction]:
    return lookup.visible(actor).filter(_IN_TAB[Tab.ALL])


def first_to_confirm(actor: User) -> UUID | None:
    return next((pk for (pk,) in _first_to_confirm(actor)), None)


@compiled_per_person
def _first_to_confirm(actor: User) -> QuerySet[Instruction, tuple[UUID]]:
    return by_urgency(lookup.visible(actor).filter(_IN_TAB[Tab.CONFIRM])).values_list("pk")[:1]


def desk_counts(actor: User) -> dict[Tab, int]:
    counts = {tab.value: Count("pk", filter=condition) for tab, condition in _IN_TAB.items()}
    found = with_custodian(actor).aggregate(**counts)
    return {tab: found[tab] for tab in Tab}


def _is_queried() -> Exists:
    return Exists(Query.objects.filter(instruction=OuterRef("pk"), closed_at=None))


def troubled(actor: User) -> QuerySet[Instruction]:
    """Held or queried."""
    return desk(actor, Tab.ALL).filter(Q(state=State.HELD) | Q(_is_queried(), state__in=UNPAID))


def failed_lately(actor: User) -> QuerySet[Instruction]:
    """Rejected or returned today, which includes whatever expired last night."""
    today = clock.today()
    instructions = lookup.listed(actor).filter(
        state__in=(State.REJECTED, State.RETURNED),
        ended_at__gte=start_of(today),
        payment_date__gte=today - _LOOK_BACK,
    )
    return instructions.order_by("-ended_at")


def drafts_of(actor: User) -> QuerySet[Instruction]:
    """Their own, and those that the portal prepared for the funds of which they are a maker."""
    drafts = lookup.listed(actor).filter(state=State.DRAFT)
    prepared = Q(created_by=None, fund__in=_funds_awaiting_maker(actor))
    return drafts.filter(Q(created_by=actor) | prepared).order_by("cutoff_at")


def _funds_awaiting_maker(actor: User) -> list[int]:
    funds = _funds_with_prepared_drafts(actor)
    authorities, now = Authorities(funds), clock.now()
    return [
        fund.pk
        for fund in funds
        if (authority := authorities.at(fund.pk, now)) and actor.pk in authority.makers
    ]


@compiled_per_person
def _funds_with_prepared_drafts(actor: User) -> QuerySet[Fund]:
    awaited = Instruction.objects.filter(state=State.DRAFT, created_by=None).values("fund")
    return visible_funds(actor).filter(pk__in=awaited)


def with_declarations(actor: User) -> QuerySet[Instruction]:
    pending = Declaration.objects.filter(approved=None).values("instruction")
    return lookup.listed(actor).filter(pk__in=pending).order_by("sequence")


def totals(instructions: QuerySet[Instruction]) -> dict[str, object]:
    return instructions.order_by().aggregate(count=Count("pk"), amount=Sum("amount", default=0))


def paid_today(actor: User) -> QuerySet[Instruction]:
    return lookup.visible(actor).filter(state=State.EXECUTED, payment_date=clock.today())


def in_signing(actor: User) -> QuerySet[Instruction]:
    return lookup.listed(actor).filter(state=State.SIGNING).order_by("cutoff_at", "sequence")


def needing_signatures(actor: User) -> QuerySet[Instruction]:
    stale = Q(state=State.HELD) & (
        Q(checks__contains=[{"key": findings.AUTHORITY_CHANGED.key}])
        | Q(checks__contains=[{"key": findings.NO_LONGER_COVERED.key}])
    )
    candidates = lookup.listed(actor).filter(Q(state=State.SIGNING) | stale)
    return candidates.order_by("cutoff_at", "sequence")


def to_sign(actor: User) -> list[Instruction]:
    """Those on which this person could fill a place now, also after a change of authority."""
    return signable_by(actor, list(needing_signatures(actor)))


def signable_by(actor: User, instructions: Sequence[Instruction]) -> list[Instruction]:
    now, signatures = clock.now(), lookup.Signatures(instructions)
    authorities = Authorities(funds_of(actor) if instructions else [])
    in_force = {pk: authorities.at(pk, now) for pk in {each.fund_id for each in instructions}}

    def has_place(instruction: Instruction) -> bool:
        authority = in_force[instruction.fund_id]
        signed = signatures.signed(instruction, instruction.round_being_signed)
        try:
            return bool(
                authority and authority.place_for(actor.pk, actor.name, instruction.payment, signed)
            )
        except Refusal:
            return False

    return [each for each in instructions if has_place(each)]


@dataclass
class Moment:
    """One of today's cut-offs."""

    at: datetime
    is_general: bool = False
    kinds: set[Kind] = field(default_factory=set)
    funds: set[int] = field(default_factory=set)
    open_count: int = 0

    @property
    def listed_kinds(self) -> list[Kind]:
        return [kind for kind in Kind if kind in self.kinds]


def todays_cutoffs(funds: Iterable[Fund], instructions: QuerySet[Instruction]) -> list[Moment]:
    """Those that the funds' terms set, each with the instructions that fall due by then."""
    today = clock.today()
    year = calendar_years().get(today.year)
    moments: dict[datetime, Moment] = {}
    for fund in funds:
        terms = fund.terms
        if year is None or not year.is_working_day(today, terms.calendar):
            continue
        for kind, cutoff in [(None, terms.same_day_cutoff), *terms.kind_cutoffs.items()]:
            at = cutoff_on(today, cutoff)
            moment = moments.setdefault(at, Moment(at))
            moment.is_general |= kind is None
            moment.kinds |= {kind} if kind else set()
            moment.funds.add(fund.pk)
    in_order = [moments[at] for at in sorted(moments)]
    due_today = instructions.filter(payment_date=today).order_by().values_list("cutoff_at")
    for cutoff_at, count in due_today.annotate(count=Count("pk", distinct=True)):
        if within := next((each for each in in_order if cutoff_at <= each.at), None):
            within.open_count += count
    return in_order
