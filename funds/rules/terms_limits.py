"""What terms may say. A refusal's field is the term's name, or one part of it."""

import re
from dataclasses import replace
from datetime import time
from decimal import Decimal

from common.phrases import translatable as _
from common.refusals import bad_input
from funds.rules.terms import Cutoff, Terms
from funds.rules.vocabulary import SIGNED_KINDS

HIGHEST_RATE = Decimal(10)
HIGHEST_CAP = Decimal(100)
PERCENT_PLACES = 4
MOST_SHARE_CLASSES = 10
HOURS_BEFORE = range(9)
SETTLEMENT_DAYS = range(1, 11)
COUNTS = {
    "lead_hours": range(25),
    "direct_subscription_days": SETTLEMENT_DAYS,
    "agency_subscription_days": SETTLEMENT_DAYS,
    "redemption_days": SETTLEMENT_DAYS,
    "switch_days": SETTLEMENT_DAYS,
    "notice_advance_days": range(21),
    "paper_original_days": range(1, 21),
    "fee_payment_days": range(1, 16),
    "correction_days": range(1, 61),
    "retention_years": range(15, 101),
}
PERCENTAGES = {
    "management_rate": HIGHEST_RATE,
    "custody_rate": HIGHEST_RATE,
    "fixed_term_deposit_cap": HIGHEST_CAP,
    "licensed_bank_cap": HIGHEST_CAP,
    "unlicensed_bank_cap": HIGHEST_CAP,
}
TIMES = (
    "net_redemption_paid_by",
    "net_subscription_received_by",
    "registrar_figures_due_by",
    "exchange_funding_target",
    "exchange_funded_by",
)

BAD_COUNT = bad_input("invalid_terms/count", _("Give a whole number from %(least)s to %(most)s."))
BAD_PERCENTAGE = bad_input(
    "invalid_terms/percentage",
    _("Give a percentage from 0 to %(most)s, with at most %(places)s decimal places."),
)
BAD_HOURS = bad_input(
    "invalid_terms/hours", _("Working hours must run forward: opening, any break, then the close.")
)
OUTSIDE_HOURS = bad_input(
    "invalid_terms/time",
    _("This comes to a time outside the working day, which is %(opening)s to %(close)s."),
)
TARGET_TOO_LATE = bad_input(
    "invalid_terms/target", _("The target cannot be later than the latest time, %(time)s.")
)
BAD_SHARE_CLASSES = bad_input(
    "invalid_terms/share_class",
    _("Name each of up to %(limit)s share classes once, by a capital letter: A 0.30, C 0.40."),
)
KIND_HAS_NO_CUTOFF = bad_input(
    "invalid_terms/kind", _("A clearing house's settlement has a funding deadline and no cut-off.")
)


def check_terms(terms: Terms) -> None:
    _check_working_hours(terms)
    for name, allowed in COUNTS.items():
        _check_count(name, getattr(terms, name), allowed)
    for name, most in PERCENTAGES.items():
        _check_percentage(name, getattr(terms, name), most)
    _check_times(terms)
    _check_share_classes(terms.sales_service_rates)


def _check_working_hours(terms: Terms) -> None:
    times = [moment for span in terms.working_hours for moment in span]
    if not times or times != sorted(set(times)):
        raise BAD_HOURS(field="opening")


def _check_count(name: str, count: int, allowed: range) -> None:
    if count not in allowed:
        raise BAD_COUNT(field=name, least=allowed[0], most=allowed[-1])


def _check_percentage(name: str, value: Decimal | None, most: Decimal) -> None:
    if value is None:
        return
    if not (value.is_finite() and 0 <= value <= most and value == round(value, PERCENT_PLACES)):
        raise BAD_PERCENTAGE(field=name, most=int(most), places=PERCENT_PLACES)


def _check_times(terms: Terms) -> None:
    if not {*terms.kind_cutoffs, *terms.due_the_day_before} <= set(SIGNED_KINDS):
        raise KIND_HAS_NO_CUTOFF()
    cutoffs = {"same_day_cutoff": terms.same_day_cutoff}
    cutoffs |= {f"cutoff_{kind}": cutoff for kind, cutoff in terms.kind_cutoffs.items()}
    cutoffs |= {name: Cutoff(at) for name in TIMES if (at := getattr(terms, name)) is not None}
    for name, cutoff in cutoffs.items():
        _check_count(f"{name}_hours_before", cutoff.hours_before, HOURS_BEFORE)
        minute = _minute_of(cutoff.at) - 60 * cutoff.hours_before
        if not _minute_of(terms.opening) <= minute <= _minute_of(terms.close):
            raise OUTSIDE_HOURS(field=name, opening=terms.opening, close=terms.close)
    if (terms.exchange_funding_target or time.min) > terms.exchange_funded_by:
        raise TARGET_TOO_LATE(field="exchange_funding_target", time=terms.exchange_funded_by)


def _minute_of(moment: time) -> int:
    return 60 * moment.hour + moment.minute


def _check_share_classes(rates: dict[str, Decimal]) -> None:
    if len(rates) > MOST_SHARE_CLASSES or not all(re.fullmatch("[A-Z]", name) for name in rates):
        raise BAD_SHARE_CLASSES(field="sales_service_rates", limit=MOST_SHARE_CLASSES)
    for rate in rates.values():
        _check_percentage("sales_service_rates", rate, HIGHEST_RATE)


def amend(current: Terms, wanted: Terms) -> Terms:
    """Once both sides have chosen a value, it is no longer marked as the portal's default."""
    untouched = [
        name for name in current.portal_defaults if _term(current, name) == _term(wanted, name)
    ]
    return replace(wanted, portal_defaults=tuple(untouched))


def _term(terms: Terms, name: str) -> object:
    """A name such as `kind_cutoffs.ipo` reaches one entry of a term."""
    attribute, _dot, key = name.partition(".")
    value = getattr(terms, attribute)
    return value.get(key) if key else value
