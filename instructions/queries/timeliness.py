"""How punctual both sides were: the manager in sending, and the custodian in paying."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, fields
from datetime import date, timedelta
from decimal import Decimal

from django.db import models
from django.db.models import Count, F, Func, Max, OuterRef, Q, Subquery, Sum, Value
from django.db.models.expressions import Combinable
from django.db.models.fields.json import KT
from django.db.models.functions import Cast, Concat, ExtractMonth, Greatest

from audit.queries import events_in
from common.business_time import ONE_DAY, ZONE, start_of
from funds.models import Fund
from funds.rules.timing import Verdict
from instructions import actions
from instructions.models import Instruction
from instructions.rules.findings import Check, Result
from instructions.rules.states import Channel


@dataclass(frozen=True)
class Tally:
    on_time: int = 0
    past_target: int = 0
    late: int = 0
    executed: int = 0
    executed_after_arrival_time: int = 0
    total_delay: timedelta = timedelta()
    longest_delay: timedelta = timedelta()

    def __add__(self, other: "Tally") -> "Tally":
        sums = {f.name: getattr(self, f.name) + getattr(other, f.name) for f in fields(self)}
        sums["longest_delay"] = max(self.longest_delay, other.longest_delay)
        return Tally(**sums)

    @property
    def received(self) -> int:
        return self.on_time + self.past_target + self.late

    @property
    def on_time_percent(self) -> Decimal | None:
        """Rounded down, so that it reads 100.0 only if nothing was late."""
        return Decimal(self.on_time * 1000 // self.received).scaleb(-1) if self.received else None

    @property
    def mean_delay(self) -> timedelta | None:
        return self.total_delay / self.executed if self.executed else None


def tallies(funds: Collection[Fund], first: date, last: date) -> dict[tuple[int, int], Tally]:
    """By fund id and the month of the payment date, for dates within one year.

    The custodian's delay runs from the last time an instruction passed the checks, or from the
    opening of its payment date if that is later, until it was executed.
    """
    judged = ~Q(channel=Channel.CLEARING)  # a clearing house's notice has no cut-off
    executed = Q(executed_at__isnull=False)
    passes = events_in([fund.audit_key for fund in funds]).filter(
        subject=Concat(Value("instruction:"), Cast(OuterRef("pk"), models.CharField())),
        action=actions.VERIFIED.code,
    )
    opening = Cast(KT("terms__working_hours__0__0"), models.TimeField())
    payable_at = Greatest(Subquery(passes.order_by("-id").values("at")[:1]), _on_the_day(opening))
    delay = Greatest(F("executed_at") - payable_at, Value(timedelta()))
    received = Instruction.objects.filter(
        fund__in=funds, payment_date__range=(first, last), received_at__isnull=False
    ).alias(terms=F("terms_version__values"))
    rows = received.values("fund", month=ExtractMonth("payment_date")).annotate(
        on_time=Count("pk", filter=judged & Q(verdict=Verdict.ON_TIME)),
        past_target=Count("pk", filter=judged & Q(verdict=Verdict.PAST_TARGET)),
        late=Count("pk", filter=judged & Q(verdict=Verdict.PAST_CUTOFF)),
        executed=Count("pk", filter=executed),
        executed_after_arrival_time=Count(
            "pk", filter=Q(executed_at__gt=_on_the_day(F("arrive_by")))
        ),
        total_delay=Sum(delay, filter=executed, default=timedelta()),
        longest_delay=Max(delay, filter=executed, default=timedelta()),
    )
    return {
        (row["fund"], row["month"]): Tally(**{f.name: row[f.name] for f in fields(Tally)})
        for row in map(dict, rows)
    }


def holds_by_reason(funds: Collection[Fund], first: date, last: date) -> Counter[Check]:
    """How many instructions each check held on these days. The trail keeps holds that ended."""
    held: dict[Check, set[str]] = defaultdict(set)
    for subject, check in _holds(funds, first, last):
        held[check].add(subject)
    return Counter({check: len(held[check]) for check in Check if check in held})


def _holds(funds: Collection[Fund], first: date, last: date) -> Iterator[tuple[str, Check]]:
    events = events_in([fund.audit_key for fund in funds]).filter(
        action__in=[actions.HELD.code, actions.RECHECKED.code],
        at__gte=start_of(first),
        at__lt=start_of(last + ONE_DAY),
    )
    with_reasons = events.exclude(data__reasons=[]).values_list("subject", "data__reasons")
    for subject, reasons in with_reasons.iterator():
        for reason in reasons:
            yield subject, Result(**reason).finding.check


def _on_the_day(time_of_day: Combinable) -> Func:
    """That time on the payment date, in Beijing."""
    return Func(
        F("payment_date"),
        time_of_day,
        arg_joiner=" + ",
        template=f"((%(expressions)s) AT TIME ZONE '{ZONE.key}')",
        output_field=models.DateTimeField(),
    )
