"""What a notice does, or would do, to each of its funds."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db.models import prefetch_related_objects

from authorizations import queries
from authorizations.models import Notice
from authorizations.queries import Authorities, Period
from authorizations.rules.changes import Changes
from authorizations.rules.content import NoticeState
from authorizations.services.confirming import Outlook, outlook
from common.refusals import Refusal
from funds.models import Fund
from funds.queries import calendar_years
from funds.rules.calendar import Calendar


@dataclass(frozen=True)
class Effect:
    """A confirmed notice has a period. An undecided one has an outlook, or an obstacle."""

    fund: Fund
    short_notice: bool = False
    period: Period | None = None
    outlook: Outlook | None = None
    obstacle: Refusal | None = None


@dataclass(frozen=True)
class Comparison:
    earlier: Notice
    funds: list[Fund]
    changes: Changes


def effects(
    notice: Notice, funds: Sequence[Fund], authorities: Authorities, now: datetime
) -> list[Effect]:
    if notice.state == NoticeState.CONFIRMED:
        short = set(notice.mandates.filter(short_notice=True).values_list("fund", flat=True))
        return [
            Effect(fund, fund.pk in short, period=authorities.period_of(fund.pk, notice))
            for fund in funds
        ]
    if not notice.is_undecided:
        return [Effect(fund) for fund in funds]
    prefetch_related_objects(funds, "mandates")
    years = calendar_years()
    return [_foresee(notice, fund, Calendar(years, fund.terms.calendar), now) for fund in funds]


def _foresee(notice: Notice, fund: Fund, calendar: Calendar, now: datetime) -> Effect:
    try:
        foreseen = outlook(notice, fund, calendar, confirmed_at=now)
    except Refusal as refusal:
        return Effect(fund, obstacle=refusal)
    return Effect(fund, foreseen.short_notice, outlook=foreseen)


def comparisons(
    notice: Notice, funds: Sequence[Fund], authorities: Authorities, now: datetime
) -> list[Comparison]:
    """One for each notice that this one replaced, or would replace: its funds may have several."""
    replaced: dict[Notice, list[Fund]] = defaultdict(list)
    for fund in funds:
        if notice.state == NoticeState.CONFIRMED:
            earlier = authorities.replaced_by(fund.pk, notice)
        else:
            earlier = authorities.last_known(fund.pk, now) if notice.is_undecided else None
        if earlier:
            replaced[earlier].append(fund)
    moment = notice.confirmed_at or now
    after = queries.version_of(notice, moment)
    return [
        Comparison(earlier, its_funds, Changes(queries.version_of(earlier, moment), after))
        for earlier, its_funds in replaced.items()
    ]


def overtaken(funds: Sequence[Fund], authorities: Authorities, now: datetime) -> list[Notice]:
    """Confirmed notices that have yet to start, over which one confirmed now would prevail."""
    periods = (period for fund in funds for period in authorities.periods(fund.pk))
    return list(dict.fromkeys(p.notice for p in periods if p.since > now and not p.is_empty))
