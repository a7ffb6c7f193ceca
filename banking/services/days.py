"""An account's days: their figures, both sides' sign-off, and reopening one that changes."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from banking import reconciliation_actions as actions
from banking.models import Coverage, Day, Item, SignOff
from banking.queries import reconciliation as queries
from banking.rules import reconciliation_refusals as refusals
from banking.rules.reconciliation import Origin
from common.db import update_many
from common.digests import digest_of
from common.money import ZERO
from funds.models import User
from funds.queries import one
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role

_KEPT = ("id", "account", "date")


class _Row(NamedTuple):
    id: int
    origin: str
    amount: Decimal
    is_matched: bool
    is_unresolved: bool


def sign_off(*, actor: User, day_id: int, digest: str) -> Day:
    """`digest` stands for the figures that the person saw. Either side may go first."""
    with Attempt(actor, actions.SIGNED_OFF) as attempt:
        day = one(queries.days(actor), pk=day_id)
        work = attempt.lock(day.account.fund_id, day)
        require_role(actor, Role.OPERATOR, Role.STAFF)
        day = one(queries.days(actor), pk=day_id)
        if digest != day.digest:
            raise refusals.FIGURES_CHANGED(field="digest")
        if count := queries.blocking(day).count():
            raise refusals.BREAKS_OPEN(count=count)
        if given := day.sign_off_of(actor):
            raise refusals.ALREADY_SIGNED_OFF(person=given.by.name)
        given = SignOff.objects.create(
            account=day.account,
            date=day.date,
            side=actor.firm.kind,
            digest=digest,
            bank_closing=day.bank_closing,
            book_closing=day.book_closing,
            by=actor,
            at=work.now,
        )
        if actor.at_manager:
            day.manager_sign_off = given
        else:
            day.custodian_sign_off = given
        day.save(update_fields=["manager_sign_off", "custodian_sign_off"])
        figures = {"bank_amount": day.bank_closing, "book_amount": day.book_closing}
        work.log(actions.SIGNED_OFF, day, date=day.date, digest=digest, **figures)
        return day


def refresh(work: FundWork, coverage: Coverage, since: date) -> Day | None:
    """Work out again the days from `since` on, and return the last of them.

    There is a day wherever something moved, and wherever a statement closes.
    """
    if since > coverage.last_date:
        return None
    account, period = coverage.account, (since, coverage.last_date)
    rows: dict[date, list[_Row]] = defaultdict(list)
    closings = account.statements.filter(withdrawn_at=None, last_date__range=period)
    rows.update({day: [] for day in closings.values_list("last_date", flat=True)})
    items = Item.objects.filter(account=account, date__range=period).order_by("pk")
    for when, pk, origin, amount, match, problem, explained in items.values_list(
        "date", "pk", "origin", "amount", "match", "problem", "explained_at"
    ):
        rows[when].append(_Row(pk, origin, amount, bool(match), bool(problem) and not explained))

    stored = {day.date: day for day in account.days.filter(date__gte=since)}
    previous = account.days.filter(date__lt=since).order_by("date").last()
    changed: list[Day] = []
    added: list[Day] = []
    for when in sorted(rows):
        day = stored.pop(when, None) or Day(account=account, date=when)
        digest = day.digest
        day.bank_opening = previous.bank_closing if previous else coverage.bank_opening
        day.book_opening = previous.book_closing if previous else coverage.book_opening
        _add_up(day, rows[when])
        if day.digest != digest:
            _reopen(work, day)
        (changed if day.pk else added).append(day)
        previous = day
    update_many(changed, [f.name for f in Day._meta.concrete_fields if f.name not in _KEPT])
    Day.objects.bulk_create(added)
    if stored:
        remove(work, account.days.filter(date__in=stored))
    return previous


def remove(work: FundWork, days: QuerySet[Day]) -> None:
    for day in days:
        _reopen(work, day)
    days.delete()


def _add_up(day: Day, rows: list[_Row]) -> None:
    lines = [row for row in rows if row.origin == Origin.BANK]
    day.bank_in, day.bank_out = _in_and_out(lines)
    day.book_in, day.book_out = _in_and_out(row for row in rows if row.origin == Origin.BOOKS)
    day.line_count, day.matched_count = len(lines), sum(row.is_matched for row in lines)
    day.break_count = sum(row.is_unresolved for row in rows)
    # An explained item that is matched later leaves the day as it was signed off.
    moved = [(row.id, row.amount, row.is_unresolved) for row in rows]
    day.digest = digest_of([day.account_id, day.date, day.bank_opening, day.book_opening, moved])


def _in_and_out(rows: Iterable[_Row]) -> tuple[Decimal, Decimal]:
    amounts = [row.amount for row in rows]
    return sum((a for a in amounts if a > 0), ZERO), sum((-a for a in amounts if a < 0), ZERO)


def _reopen(work: FundWork, day: Day) -> None:
    if day.is_signed:
        day.custodian_sign_off = day.manager_sign_off = None
        day.reopened_at = work.now
        work.log_automatic(actions.REOPENED, day, date=day.date)
