"""How punctual both sides were: the manager in sending, and the custodian in paying."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, fields
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db import models
from django.db.models import Count, F, Func, Max, OuterRef, Q, QuerySet, Subquery, Sum, Value
from django.db.models.expressions import Combinable
from django.db.models.fields.json import KT
from django.db.models.functions import Cast, Concat, ExtractMonth, Greatest

from audit.queries import events_in
from common.business_time import ONE_DAY, ZONE, business_date, start_of
from funds.models import Fund
from funds.rules.timing import Verdict
from instructions import actions
from instructions.models import Instruction
from instructions.rules.findings import Check, Result
from instructions.rules.states import Channel

_JUDGED = ~Q(channel=Channel.CLEARING)  # a clearing house's notice has no cut-off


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


class Hold(NamedTuple):
    chain: str
    month: int
    subject: str
    check: Check


def tallies(funds: Collection[Fund], first: date, last: date) -> dict[tuple[int, int], Tally]:
    """By fund id and the month of the payment date, for dates within one year."""
    executed, delay = Q(executed_at__isnull=False), _delay(funds)
    received = _received(funds, first, last)
    rows = received.values("fund", month=ExtractMonth("payment_date")).annotate(
        on_time=Count("pk", filter=_JUDGED & Q(verdict=Verdict.ON_TIME)),
        past_target=Count("pk", filter=_JUDGED & Q(verdict=Verdict.PAST_TARGET)),
        late=Count("pk", filter=_JUDGED & Q(verdict=Verdict.PAST_CUTOFF)),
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


def late(funds: Collection[Fund], first: date, last: date) -> QuerySet[Instruction]:
    """Those deemed received after their cut-off, the latest first."""
    found = _received(funds, first, last).filter(_JUDGED, verdict=Verdict.PAST_CUTOFF)
    by_lateness = found.annotate(lateness=F("deemed_received_at") - F("cutoff_at"))
    return by_lateness.select_related("fund").order_by("-lateness", "sequence")


def slowest(funds: Collection[Fund], first: date, last: date) -> QuerySet[Instruction]:
    """Those that were executed, by the custodian's delay, the longest first."""
    executed = _received(funds, first, last).filter(executed_at__isnull=False)
    by_delay = executed.annotate(delay=_delay(funds))
    return by_delay.select_related("fund").order_by("-delay", "sequence")


def holds(funds: Collection[Fund], first: date, last: date) -> set[Hold]:
    """Which check held which instruction on these days. The trail keeps holds that ended."""
    events = events_in([fund.audit_key for fund in funds]).filter(
        action__in=[actions.HELD.code, actions.RECHECKED.code],
        at__gte=start_of(first),
        at__lt=start_of(last + ONE_DAY),
    )
    rows = events.exclude(data__reasons=[]).values_list("chain", "at", "subject", "data__reasons")
    return {
        Hold(chain, business_date(at).month, subject, Result(**reason).finding.check)
        for chain, at, subject, reasons in rows.iterator()
        for reason in reasons
    }


def by_reason(found: Iterable[Hold]) -> Counter[Check]:
    """How many instructions each check held."""
    counts = Counter(check for _subject, check in {(each.subject, each.check) for each in found})
    return Counter({check: counts[check] for check in Check if check in counts})


def _received(funds: Collection[Fund], first: date, last: date) -> QuerySet[Instruction]:
    return Instruction.objects.filter(
        fund__in=funds, payment_date__range=(first, last), received_at__isnull=False
    ).alias(terms=F("terms_version__values"))


def _delay(funds: Collection[Fund]) -> Func:
    """From an instruction's last passing of the checks until it was executed.

    It starts no earlier than the opening of the payment date.
    """
    passes = events_in([fund.audit_key for fund in funds]).filter(
        subject=Concat(Value("instruction:"), Cast(OuterRef("pk"), models.CharField())),
        action=actions.VERIFIED.code,
    )
    opening = Cast(KT("terms__working_hours__0__0"), models.TimeField())
    payable_at = Greatest(Subquery(passes.order_by("-id").values("at")[:1]), _on_the_day(opening))
    return Greatest(F("executed_at") - payable_at, Value(timedelta()))


def _on_the_day(time_of_day: Combinable) -> Func:
    """That time on the payment date, in Beijing."""
    return Func(
        F("payment_date"),
        time_of_day,
        arg_joiner=" + ",
        template=f"((%(expressions)s) AT TIME ZONE '{ZONE.key}')",
        output_field=models.DateTimeField(),
    )
