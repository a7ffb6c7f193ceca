"""Dividends, and the figures on which the custodian reviews one."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet, Sum, Window
from django.db.models.functions import RowNumber

from accounting.models import Dividend
from accounting.queries import valuations
from accounting.rules import dividends as rules
from accounting.rules.dividends import Cover, DividendState
from accounting.rules.valuations import unit_value
from common.business_time import ONE_DAY
from common.refusals import Refusal
from funds.models import Fund, User
from funds.queries import visible_funds


def visible(actor: User) -> QuerySet[Dividend]:
    """The custodian's staff do not see what the manager has not sent."""
    dividends = Dividend.objects.filter(fund__in=visible_funds(actor))
    dividends = dividends.select_related("fund", "payee", "proposed_by", "sent_by", "decided_by")
    return dividends if actor.at_manager or actor.is_auditor else dividends.exclude(sent_at=None)


def numbered(actor: User, fund: Fund) -> QuerySet[Dividend]:
    """Numbered by `position` for paging."""
    position = Window(RowNumber(), order_by=["proposed_at", "id"])
    return visible(actor).filter(fund=fund).annotate(position=position)


def awaiting(actor: User) -> QuerySet[Dividend]:
    dividends = visible(actor).order_by("payment_date")
    if actor.is_operator:
        return dividends.filter(state=DividendState.SENT)
    return dividends.filter(state=DividendState.PROPOSED).exclude(proposed_by=actor)


@dataclass(frozen=True)
class Review:
    figures: dict[str, str]  # empty without a valuation
    objection: Refusal | None
    doubt: Refusal | None


def review_of(dividend: Dividend, today: date) -> Review:
    """As things stand; once it is decided, as they stood at any approval."""
    if dividend.decided_at:
        return Review(dividend.reviewed, None, None)
    terms = dividend.fund.terms
    cover = None if terms.money_style else _cover(dividend, today)
    objection = rules.objection(dividend.plan, terms, cover, today)
    return Review(cover.figures if cover else {}, objection, rules.doubt(cover))


def _cover(dividend: Dividend, today: date) -> Cover | None:
    valued = valuations.latest_before(dividend.fund, today + ONE_DAY)
    if valued is None or (figures := valued.classes.get(dividend.share_class)) is None:
        return None
    # Units may go ex-dividend only on the day after the record date.
    pending = dividend.fund.dividends.filter(
        state=DividendState.APPROVED,
        share_class=dividend.share_class,
        record_date__gte=valued.date,
    ).exclude(pk=dividend.pk)
    per_ten_units = pending.aggregate(total=Sum("per_ten_units"))["total"] or Decimal(0)
    return Cover(
        plan=dividend.plan,
        valuation_date=valued.date,
        unit_value=figures.unit_value or unit_value(figures.net_assets, figures.units),
        units=figures.units,
        pending_per_unit=per_ten_units / 10,
    )
