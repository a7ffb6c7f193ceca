"""The daily review: each side gives its own figures, and the portal compares them."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date

import msgspec

from accounting import actions
from accounting.models import Valuation, ValuationEntry
from accounting.queries.valuations import ENTRIES, side_of
from accounting.rules import valuations as rules
from accounting.rules.valuation_tables import ValuationFile, read_valuations
from accounting.rules.valuations import DayFigures, Review, Side
from common import clock
from common.db import update_many
from common.phrases import translatable as _
from common.refusals import NOT_FOUND, REQUIRED, bad_input, conflict
from common.text import REASON_LIMIT, check_reason, check_text
from funds.models import Fund, User
from funds.queries import calendar_years, get_fund, one, visible_funds, with_terms
from funds.rules.calendar import Calendar
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role
from instructions.rules.states import UNPAID

MOST_DAYS = 2000

TOO_MANY_DAYS = bad_input(
    "too_many_days", _("At most %(limit)s daily values can be entered at once. Split them up.")
)
DAY_TWICE = bad_input("repeated_date", _("%(date)s is given twice."))
CORRECTION_UNEXPLAINED = bad_input(
    "correction_needs_reason",
    _("This changes your figures for %(fund)s on %(date)s. Give the reason for the correction."),
)
MOVED_ON = conflict(
    "stale_valuation", _("These figures changed after you opened them. Look at them again.")
)
NO_DIFFERENCE = conflict(
    "wrong_state/no_difference", _("There is no open difference on this day to dispute.")
)

_PROGRESS_FIELDS = ["state", "severity", "revision", *ENTRIES, "dispute", "changed_at"]


def enter(
    *, actor: User, figures: Mapping[str, Sequence[DayFigures]], reason: str = ""
) -> list[Valuation]:
    """Give the actor's side's figures, by fund code: all of them or none.

    Figures that this side has already given change nothing. Different ones are a correction,
    which needs a reason.
    """
    with Attempt(actor, actions.VALUATION_ENTERED) as attempt:
        if not any(figures.values()):
            raise REQUIRED()
        if sum(map(len, figures.values())) > MOST_DAYS:
            raise TOO_MANY_DAYS(limit=MOST_DAYS)
        fund_ids = list(visible_funds(actor).filter(code__in=figures).values_list("pk", flat=True))
        if len(fund_ids) != len(figures):
            raise NOT_FOUND(field="fund")
        works = attempt.lock_all(fund_ids)
        require_role(actor, Role.STAFF, Role.OPERATOR)
        check_text(reason, REASON_LIMIT, field="reason", required=False, lines=True)
        with_terms(work.fund for work in works)
        entered = []
        for work in works:
            with attempt.concerning(work):
                entered += _enter(work, actor, figures[work.fund.code], reason.strip())
        return entered


def read_file(*, actor: User, content: bytes, default_fund: str = "") -> ValuationFile:
    """With all that `enter` would refuse in a row marked on it. Nothing is written."""
    require_role(actor, Role.STAFF, Role.OPERATOR)
    funds = {fund.code: fund for fund in with_terms(visible_funds(actor))}
    years, today = calendar_years(), clock.today()

    def check(code: str, figures: DayFigures) -> None:
        _checked(figures, funds[code], Calendar(years, funds[code].terms.calendar), today)

    return read_valuations(content, funds=funds, check=check, default_fund=default_fund)


def _checked(figures: DayFigures, fund: Fund, calendar: Calendar, today: date) -> DayFigures:
    rules.check_date(figures.date, terms=fund.terms, calendar=calendar, today=today)
    return rules.completed(figures, money_style=fund.terms.money_style)


def _enter(work: FundWork, actor: User, days: Sequence[DayFigures], reason: str) -> list[Valuation]:
    side, given = side_of(actor), _by_date(work, days)
    valuations = _valuations_on(work, given)
    changes = []
    for valuation in valuations:
        figures, earlier = given[valuation.date], valuation.entry_of(side)
        if earlier and earlier.figures == figures:
            continue
        if earlier and not reason:
            raise CORRECTION_UNEXPLAINED(field="reason", fund=work.fund.code, date=figures.date)
        entry = ValuationEntry(
            fund=work.fund,
            date=figures.date,
            side=side,
            total_assets=figures.total_assets,
            classes=msgspec.to_builtins(figures.classes),
            reason=reason if earlier else "",
            entered_by=actor,
            entered_at=work.now,
        )
        changes.append((valuation, entry))
    ValuationEntry.objects.bulk_create([entry for _valuation, entry in changes])

    stood = [valuation.standing_entry_id for valuation in valuations]
    for valuation, entry in changes:
        _take(work, valuation, entry)
    update_many([valuation for valuation, _entry in changes if valuation.pk], _PROGRESS_FIELDS)
    Valuation.objects.bulk_create([valuation for valuation in valuations if not valuation.pk])
    if stood != [valuation.standing_entry_id for valuation in valuations]:
        _check_instructions_again(work)
    return valuations


def _check_instructions_again(work: FundWork) -> None:
    """Fees and caps are measured against what stands."""
    if work.fund.instructions.filter(state__in=UNPAID).exists():
        work.request_review()


def _by_date(work: FundWork, days: Sequence[DayFigures]) -> dict[date, DayFigures]:
    given: dict[date, DayFigures] = {}
    for figures in days:
        if figures.date in given:
            raise DAY_TWICE(field="date", date=figures.date)
        given[figures.date] = _checked(figures, work.fund, work.calendar, work.today)
    return given


def _valuations_on(work: FundWork, days: Collection[date]) -> list[Valuation]:
    rows = work.fund.valuations.filter(date__in=list(days)).select_related(*ENTRIES)
    known = {valuation.date: valuation for valuation in rows}
    return [known.get(day) or Valuation(fund=work.fund, date=day) for day in sorted(days)]


def _take(work: FundWork, valuation: Valuation, entry: ValuationEntry) -> None:
    if entry.side == Side.MANAGER:
        valuation.manager_entry = entry
    else:
        valuation.custodian_entry = entry
    valuation.revision += 1
    valuation.changed_at = work.now
    work.log(
        actions.VALUATION_CORRECTED if entry.reason else actions.VALUATION_ENTERED,
        valuation,
        side=entry.side,
        date=entry.date,
        net_amount=entry.figures.net_assets,
        total_amount=entry.total_assets,
        classes=entry.classes,
        reason=entry.reason,
    )
    _compare(work, valuation)


def _compare(work: FundWork, valuation: Valuation) -> None:
    manager, custodian = valuation.manager_entry, valuation.custodian_entry
    if manager is None or custodian is None:
        valuation.state = Review.AWAITING_CUSTODIAN if manager else Review.AWAITING_MANAGER
        return
    money_style = work.fund.terms.money_style
    severity = rules.compare(manager.figures, custodian.figures, money_style=money_style).severity
    if severity:
        valuation.state, valuation.severity = Review.DIFFERS, severity
        work.log_automatic(
            actions.VALUATION_DIFFERS, valuation, date=valuation.date, valuation_error=severity
        )
    else:
        valuation.state, valuation.severity = Review.AGREED, ""
        valuation.standing_entry, valuation.dispute = manager, ""
        work.log_automatic(actions.VALUATION_AGREED, valuation, date=valuation.date)


def dispute(*, actor: User, fund_code: str, day: date, revision: int, reason: str) -> Valuation:
    """The sides cannot agree, so the manager's figure stands.

    The custodian records it: a manager who could do so alone would be setting its own fee.
    """
    with Attempt(actor, actions.VALUATION_DISPUTED) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_role(actor, Role.OPERATOR)
        valuation = attempt.subject = one(work.fund.valuations.select_related(*ENTRIES), date=day)
        if valuation.state != Review.DIFFERS:
            raise NO_DIFFERENCE()
        if valuation.revision != revision:
            raise MOVED_ON()
        check_reason(reason)
        valuation.state, valuation.dispute = Review.DISPUTED, reason
        valuation.standing_entry = valuation.manager_entry
        valuation.revision += 1
        valuation.changed_at = work.now
        valuation.save()
        _check_instructions_again(work)
        work.log(actions.VALUATION_DISPUTED, valuation, date=day, reason=reason)
        return valuation
