"""Standing authorities: who sees them, and which is in force."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from uuid import UUID

from django.db.models import QuerySet, Window
from django.db.models.functions import RowNumber

from audit.models import Event
from audit.queries import trail_of
from authorizations import actions
from authorizations.models import StandingAuthority
from authorizations.queries import LATEST_VIEWINGS, reads_all_notices
from authorizations.rules.content import UNDECIDED, NoticeState
from authorizations.rules.effect import Span
from authorizations.rules.standing import Dates, spans
from funds.models import Fund, User
from funds.queries import one, visible_funds, with_terms
from funds.rules.terms import FeeSource
from funds.rules.vocabulary import Kind


def visible(actor: User) -> QuerySet[StandingAuthority]:
    """As confidential as notices. Other staff see what they prepared, unless it is confirmed."""
    authorities = StandingAuthority.objects.filter(fund__in=visible_funds(actor))
    authorities = authorities.select_related("fund__manager").order_by("-prepared_at", "-number")
    if actor.is_operator:
        return authorities.exclude(sent_at=None)
    if reads_all_notices(actor):
        return authorities
    return authorities.filter(prepared_by=actor).exclude(state=NoticeState.CONFIRMED)


def get(actor: User, authority_id: UUID) -> StandingAuthority:
    return one(visible(actor), pk=authority_id)


def undecided(actor: User) -> QuerySet[StandingAuthority]:
    return visible(actor).filter(state__in=UNDECIDED).reverse()


def undecided_in_funds(actor: User) -> QuerySet[StandingAuthority]:
    """Never to be shown. If there are none, nobody need work out which the person may read."""
    return StandingAuthority.objects.filter(fund__in=visible_funds(actor), state__in=UNDECIDED)


def decided(actor: User) -> QuerySet[StandingAuthority]:
    """Numbered by `position` for paging."""
    position = Window(RowNumber(), order_by=["prepared_at", "number"])
    return visible(actor).exclude(state__in=UNDECIDED).annotate(position=position)


def spans_in(fund_ids: Collection[int]) -> dict[StandingAuthority, Span]:
    """When each confirmed authority of these funds is in force, in one query."""
    by_fund: dict[int, dict[StandingAuthority, Dates]] = defaultdict(dict)
    authorities = StandingAuthority.objects.filter(fund__in=fund_ids)
    for each in authorities.order_by("-confirmed_at", "-number"):
        if each.effective_at:
            by_fund[each.fund_id][each] = Dates(each.effective_at, each.ends_at, each.ended_at)
    return {
        authority: span
        for dates in by_fund.values()
        for authority, span in zip(dates, spans(dates.values()), strict=True)
    }


def in_force(fund_id: int, moment: datetime) -> StandingAuthority | None:
    return next((each for each, span in spans_in([fund_id]).items() if span.covers(moment)), None)


def can_be_ended(authority: StandingAuthority, now: datetime) -> bool:
    if authority.effective_at is None or authority.ended_at:
        return False
    return not spans_in([authority.fund_id])[authority].is_over(now)


def funds_lacking_one(actor: User, now: datetime) -> list[Fund]:
    """Those whose terms count on a standing authority for fees, while none is in force."""
    funds = with_terms(visible_funds(actor))
    wanting = [fund for fund in funds if fund.terms.fee_source is FeeSource.STANDING_AUTHORITY]
    found = spans_in([fund.pk for fund in wanting]).items()
    covered = {each.fund_id for each, span in found if span.covers(now) and Kind.FEE in each.kinds}
    return [fund for fund in wanting if fund.pk not in covered]


def trail(authority: StandingAuthority) -> QuerySet[Event]:
    return _events(authority).exclude(action=actions.STANDING_VIEWED.code)


def viewings(authority: StandingAuthority) -> QuerySet[Event]:
    viewed = _events(authority).filter(action=actions.STANDING_VIEWED.code)
    return viewed.reverse()[:LATEST_VIEWINGS]


def _events(authority: StandingAuthority) -> QuerySet[Event]:
    return trail_of(authority.audit_key, [authority.fund.audit_key])
