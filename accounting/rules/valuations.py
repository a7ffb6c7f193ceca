"""One day's net asset value, and how the manager's is compared with the custodian's."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

from common.business_time import ONE_DAY
from common.money import ZERO
from common.phrases import Labelled, shown_for
from common.phrases import translatable as _
from common.refusals import REQUIRED, Refusal, bad_input
from funds.rules.calendar import CALENDAR_UNKNOWN, Calendar
from funds.rules.terms import Terms
from funds.rules.terms_limits import MOST_SHARE_CLASSES

ONLY_CLASS = "A"  # what a fund without share classes calls its one class
PAR = Decimal("1.0000")
UNIT_PLACE = Decimal("0.0001")
YIELD_PLACE = Decimal("0.001")
LARGEST_ASSETS = Decimal("9999999999999.99")
LARGEST_UNIT_VALUE = Decimal("99999.9999")
LARGEST_INCOME = Decimal("9999.9999")
TO_REPORT = Fraction(25, 10_000)
TO_ANNOUNCE = Fraction(50, 10_000)
# Two sets of books round differently. Up to this share, the manager's total assets stand.
TAIL = Fraction(1, 10_000)
# Published even when the exchanges are closed, as month and day.
PERIOD_ENDS = ((6, 30), (12, 31))

BAD_CLASSES = bad_input(
    "invalid_share_class",
    _("Give from 1 to %(limit)s share classes, each named by one capital letter, such as A."),
)
BAD_FIGURE = bad_input(
    "invalid_figure", _("Give a number from %(least)s to %(most)s, to at most %(places)s decimals.")
)
HALF_EMPTY = bad_input(
    "invalid_figure/empty_class",
    _("Class %(share_class)s has net assets without units, or units without net assets."),
)
NO_ASSETS = bad_input("invalid_figure/no_assets", _("At least one class must have net assets."))
BELOW_NET_ASSETS = bad_input(
    "invalid_figure/total",
    _("Total assets cannot be less than the net assets of all classes, %(amount)s."),
)
UNIT_VALUE_DISAGREES = bad_input(
    "unit_value_disagrees",
    _(
        "Class %(share_class)s: net assets ÷ units, rounded half up, is %(computed)s "
        "and not %(stated)s."
    ),
)
NOT_MONEY_STYLE = bad_input(
    "not_money_style", _("Only a money-style fund has income per 10,000 units.")
)
IN_THE_FUTURE = bad_input("date_in_future", _("%(date)s has not come yet."))
BEFORE_INCEPTION = bad_input(
    "before_inception", _("The fund's books start on %(date)s. There is no value before then.")
)
NOT_A_VALUATION_DAY = bad_input(
    "not_valuation_day", _("The fund is not valued on %(date)s, which is not a working day.")
)


@shown_for("side")
class Side(Labelled):
    MANAGER = "manager", _("Manager")
    CUSTODIAN = "custodian", _("Custodian")


class Review(Labelled):
    AWAITING_MANAGER = "awaiting_manager", _("Awaiting the manager's figures")
    AWAITING_CUSTODIAN = "awaiting_custodian", _("Awaiting the custodian's figures")
    DIFFERS = "differs", _("Figures differ")
    AGREED = "agreed", _("Figures agree")
    DISPUTED = "disputed", _("Stands, disputed")


UNSETTLED = (Review.AWAITING_MANAGER, Review.AWAITING_CUSTODIAN, Review.DIFFERS)


@shown_for("valuation_error")
class Severity(Labelled):
    """From the least to the gravest."""

    ERROR = "error", _("Valuation error")
    REPORT = "report", _("Error to report to the regulator")
    ANNOUNCE = "announce", _("Error to report and announce")


@dataclass(frozen=True)
class ClassFigures:
    net_assets: Decimal
    units: Decimal
    unit_value: Decimal | None = None  # worked out, where it is left out
    income: Decimal | None = None  # per 10,000 units, in a money-style fund


@dataclass(frozen=True)
class DayFigures:
    date: date
    total_assets: Decimal
    classes: dict[str, ClassFigures]

    @property
    def net_assets(self) -> Decimal:
        return sum((each.net_assets for each in self.classes.values()), ZERO)

    def net_assets_of(self, share_class: str) -> Decimal:
        """Of the whole fund, where no class is named."""
        if not share_class:
            return self.net_assets
        return self.classes[share_class].net_assets if share_class in self.classes else ZERO


def unit_value(net_assets: Decimal, units: Decimal) -> Decimal:
    return (net_assets / units).quantize(UNIT_PLACE, ROUND_HALF_UP)


def check_date(day: date, *, terms: Terms, calendar: Calendar, today: date) -> None:
    """A money-style fund earns on every calendar day, so it has figures for each."""
    if day > today:
        raise IN_THE_FUTURE(field="date", date=day)
    if terms.inception_date and day < terms.inception_date:
        raise BEFORE_INCEPTION(field="date", date=terms.inception_date)
    if day.year not in calendar.years:
        raise CALENDAR_UNKNOWN(field="date", year=day.year)
    anyway = terms.money_style or day == terms.inception_date or (day.month, day.day) in PERIOD_ENDS
    if not (anyway or calendar.is_working_day(day)):
        raise NOT_A_VALUATION_DAY(field="date", date=day)


def completed(figures: DayFigures, *, money_style: bool) -> DayFigures:
    """Checked, in the order of its classes, and with every unit value."""
    if not 0 < len(figures.classes) <= MOST_SHARE_CLASSES:
        raise BAD_CLASSES(field="classes", limit=MOST_SHARE_CLASSES)
    classes = {}
    for name, each in sorted(figures.classes.items()):
        try:
            classes[name] = _completed_class(name, each, money_style=money_style)
        except Refusal as refusal:
            refusal.figures["share_class"] = name  # by which a form or a table finds the row
            raise
    total = exact("total_assets", figures.total_assets, LARGEST_ASSETS)
    if not figures.net_assets:
        raise NO_ASSETS(field="net_assets")
    if total < figures.net_assets:
        raise BELOW_NET_ASSETS(field="total_assets", amount=figures.net_assets)
    return replace(figures, total_assets=total, classes=classes)


def _completed_class(name: str, figures: ClassFigures, *, money_style: bool) -> ClassFigures:
    if not re.fullmatch("[A-Z]", name):
        raise BAD_CLASSES(field="share_class", limit=MOST_SHARE_CLASSES)
    net_assets = exact("net_assets", figures.net_assets, LARGEST_ASSETS)
    units = exact("units", figures.units, LARGEST_ASSETS)
    if bool(net_assets) != bool(units):
        raise HALF_EMPTY(field="units", share_class=name)
    stated = figures.unit_value
    if stated is not None:
        stated = exact("unit_value", stated, LARGEST_UNIT_VALUE)
    computed = unit_value(net_assets, units) if units else stated or PAR
    exact("unit_value", computed, LARGEST_UNIT_VALUE, least=UNIT_PLACE)
    if stated not in (None, computed):
        raise UNIT_VALUE_DISAGREES(
            field="unit_value", share_class=name, computed=str(computed), stated=str(stated)
        )
    if (income := figures.income) is None:
        if money_style:
            raise REQUIRED(field="income")
    elif money_style:
        income = exact("income", income, LARGEST_INCOME, least=-LARGEST_INCOME)
    else:
        raise NOT_MONEY_STYLE(field="income")
    return ClassFigures(net_assets, units, computed, income)


def exact(name: str, value: Decimal, most: Decimal, *, least: Decimal = ZERO) -> Decimal:
    """To as many places as `most` has, and never rounded."""
    if not (value.is_finite() and least <= value <= most and value == value.quantize(most)):
        places = -int(most.as_tuple().exponent)
        raise BAD_FIGURE(field=name, least=f"{least:,f}", most=f"{most:,f}", places=places)
    return value.quantize(most) + 0  # which turns -0 into 0


@dataclass(frozen=True)
class ClassComparison:
    share_class: str
    manager: ClassFigures | None
    custodian: ClassFigures | None
    deviation: Fraction | None  # as a share of the custodian's figure, if it has one
    severity: Severity | None

    @property
    def percent(self) -> Decimal | None:
        """Cut and not rounded, so that what is under a threshold never shows as reaching it."""
        return None if self.deviation is None else Decimal(int(self.deviation * 10**6)).scaleb(-4)


@dataclass(frozen=True)
class Comparison:
    classes: list[ClassComparison]
    totals_differ: bool

    @property
    def severity(self) -> Severity | None:
        found = [each.severity for each in self.classes if each.severity]
        if self.totals_differ:
            found.append(Severity.ERROR)
        return max(found, key=list(Severity).index, default=None)


def compare(manager: DayFigures, custodian: DayFigures, *, money_style: bool) -> Comparison:
    classes = [
        _compare_class(name, manager.classes.get(name), custodian.classes.get(name), money_style)
        for name in sorted({*manager.classes, *custodian.classes})
    ]
    return Comparison(classes, _deviation(manager.total_assets, custodian.total_assets) >= TAIL)


def _compare_class(
    name: str, manager: ClassFigures | None, custodian: ClassFigures | None, money_style: bool
) -> ClassComparison:
    if manager is None or custodian is None:
        return ClassComparison(name, manager, custodian, None, Severity.ERROR)
    # With equal units and unit values, net assets can differ only by a tail, which is no error.
    # Units must be equal too: scaling both leaves the unit value alone and changes the fees.
    same = replace(manager, net_assets=custodian.net_assets) == custodian
    claimed, found = (
        each.net_assets if money_style else each.unit_value or ZERO for each in (manager, custodian)
    )
    deviation = _deviation(claimed, found) if found else None
    return ClassComparison(name, manager, custodian, deviation, None if same else _grade(deviation))


def _deviation(claimed: Decimal, found: Decimal) -> Fraction:
    return abs(Fraction(claimed) - Fraction(found)) / Fraction(found)


def _grade(deviation: Fraction | None) -> Severity:
    if deviation is None or deviation < TO_REPORT:
        return Severity.ERROR
    return Severity.REPORT if deviation < TO_ANNOUNCE else Severity.ANNOUNCE


def week_ending(day: date) -> Sequence[date]:
    return [day - n * ONE_DAY for n in range(7)]


def seven_day_yield(incomes: Mapping[date, Decimal | None], day: date) -> Decimal | None:
    """As a percentage. None unless each of the last seven calendar days has its income."""
    week = [income for each in week_ending(day) if (income := incomes.get(each)) is not None]
    if len(week) < 7:
        return None
    return (sum(week, ZERO) * 365 * 100 / (7 * 10_000)).quantize(YIELD_PLACE, ROUND_HALF_UP) + 0
