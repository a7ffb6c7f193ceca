"""Reads of net asset values. Neither side sees the other's figures until it has given its own."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet

from accounting.models import Valuation, ValuationEntry
from accounting.rules import valuations as rules
from accounting.rules.valuations import UNSETTLED, Comparison, DayFigures, Review, Side
from funds.models import Fund, User
from funds.queries import visible_funds, with_terms
from supervision.figures import Assets

ENTRIES = ("manager_entry", "custodian_entry", "standing_entry")
# A fund with no value for this long is taken not to be valued through the portal.
DORMANT_AFTER = timedelta(days=30)


def standing(fund_ids: Collection[int]) -> QuerySet[Valuation]:
    """The days whose figures count: agreed, or the manager's in a recorded dispute."""
    days = Valuation.objects.filter(fund__in=fund_ids, standing_entry__isnull=False)
    return days.select_related("standing_entry").order_by("date")


def latest_before(fund: Fund, day: date) -> DayFigures | None:
    """The standing figures of the last valuation dated before that day."""
    found = standing([fund.pk]).filter(date__lt=day).last()
    return found.standing_entry.figures if found and found.standing_entry else None


def assets_before(fund: Fund, day: date) -> Assets | None:
    figures = latest_before(fund, day)
    return Assets(figures.date, figures.net_assets, figures.total_assets) if figures else None


def side_of(actor: User) -> Side:
    return Side.MANAGER if actor.at_manager else Side.CUSTODIAN


def visible(actor: User) -> QuerySet[Valuation]:
    """Show their figures only through `reviewed`."""
    days = Valuation.objects.filter(fund__in=visible_funds(actor))
    return days.select_related("fund", *ENTRIES)


def unsettled(actor: User) -> QuerySet[Valuation]:
    return visible(actor).filter(state__in=UNSETTLED).order_by("date", "fund__code")


def awaiting(actor: User) -> QuerySet[Valuation]:
    others = Review.AWAITING_CUSTODIAN if actor.at_manager else Review.AWAITING_MANAGER
    return unsettled(actor).exclude(state=others)


def funds_lacking(day: date) -> QuerySet[Fund]:
    """Those that are valued here, and for which the manager has not given that day's figures."""
    days = Valuation.objects.filter(fund=OuterRef("pk"))
    lately = days.filter(date__range=(day - DORMANT_AFTER, day))
    given = days.filter(date=day, manager_entry__isnull=False)
    return Fund.objects.filter(Exists(lately), ~Exists(given))


def class_names(fund: Fund) -> list[str]:
    """The classes that a new day is likely to have."""
    latest = latest_before(fund, date.max)
    return sorted(
        {*(latest.classes if latest else rules.ONLY_CLASS), *fund.terms.sales_service_rates}
    )


@dataclass(frozen=True)
class Reviewed:
    """A day as one person may see it."""

    valuation: Valuation
    manager: DayFigures | None
    custodian: DayFigures | None
    standing: DayFigures | None
    comparison: Comparison | None
    yields: dict[str, Decimal | None]  # seven-day, by class, on the standing figures

    @property
    def figures(self) -> DayFigures | None:
        return self.standing or self.manager or self.custodian


def reviewed(actor: User, valuations: Iterable[Valuation]) -> list[Reviewed]:
    valuations = list(valuations)
    funds = with_terms(each.fund for each in valuations)
    money_style = {fund.pk for fund in funds if fund.terms.money_style}
    incomes = _incomes([each for each in valuations if each.fund_id in money_style])
    found = []
    for each in valuations:
        manager, custodian, stands = (
            entry.figures if entry and _may_see(actor, each) else None
            for entry in (each.manager_entry, each.custodian_entry, each.standing_entry)
        )
        by_income = each.fund_id in money_style
        comparison = None
        if manager and custodian:
            comparison = rules.compare(manager, custodian, money_style=by_income)
        yields = {
            name: rules.seven_day_yield(incomes[each.fund_id, name], each.date)
            for name in (stands.classes if stands and by_income else ())
        }
        found.append(Reviewed(each, manager, custodian, stands, comparison, yields))
    return found


def history(actor: User, valuation: Valuation) -> QuerySet[ValuationEntry]:
    entries = ValuationEntry.objects.filter(fund=valuation.fund_id, date=valuation.date)
    shown = entries if _may_see(actor, valuation) else entries.none()
    return shown.select_related("entered_by").order_by("id")


def _may_see(actor: User, valuation: Valuation) -> bool:
    """A review is worth nothing if the reviewer can copy what is under review."""
    return actor.is_auditor or valuation.entry_of(side_of(actor)) is not None


def _incomes(valuations: list[Valuation]) -> dict[tuple[int, str], dict[date, Decimal | None]]:
    incomes: dict[tuple[int, str], dict[date, Decimal | None]] = defaultdict(dict)
    dates = {day for each in valuations for day in rules.week_ending(each.date)}
    for each in standing({each.fund_id for each in valuations}).filter(date__in=dates):
        classes = each.standing_entry.figures.classes if each.standing_entry else {}
        for name, figures in classes.items():
            incomes[each.fund_id, name][each.date] = figures.income
    return incomes
