"""Importing a file of statements, all or nothing, and withdrawing one that was a mistake."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from banking import reconciliation_actions as actions
from banking.models import Day, Item, Match, Statement
from banking.models.reconciliation import DESCRIPTION_LIMIT, LABEL_LIMIT
from banking.queries import reconciliation as queries
from banking.rules import merging
from banking.rules import reconciliation_refusals as refusals
from banking.rules import statements as read
from banking.rules.merging import BankDay
from banking.rules.pages import join_pages
from banking.rules.reading import read_statements
from banking.rules.reconciliation import Origin
from banking.services import matching
from banking.services.coverage import ROWS_PER_INSERT
from common import clock
from common.bank_details import tidy_number
from common.business_time import ONE_DAY
from common.files import keep_file
from common.locks import lock_until_commit
from common.models import StoredFile
from common.phrases import plain
from common.refusals import ALREADY_DECIDED
from common.text import check_reason
from funds.models import User
from funds.queries import one
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role
from ledger.models import CashAccount

MOST_STATEMENTS = 1_000


@dataclass(frozen=True)
class Imported:
    statements: list[Statement]
    is_repeat: bool  # this very file was imported before, and these are its statements


def import_file(
    *, actor: User, name: str, content: bytes, account: str = "", date: dt.date | None = None
) -> Imported:
    """`account` and `date` are for a table that does not name them."""
    with Attempt(actor, actions.STATEMENT_IMPORTED) as attempt:
        require_role(actor, Role.OPERATOR)
        told = _read(content, account, date)
        file = keep_file(name=name, content=content)
        works = {work.fund.pk: work for work in attempt.lock_all({a.fund_id for a in told})}
        statements, is_repeat = [], True
        for each, periods in told.items():
            if account and any(day.lines for days in periods for day in days):
                with attempt.concerning(None):  # the refusal names another fund's account
                    _check_not_elsewhere(each, file)
            with attempt.concerning(work := works[each.fund_id]):
                if not (added := _imported_before(each, file, periods)):
                    added, is_repeat = _add(work, actor, each, file, periods), False
            statements += added
        return Imported(statements, is_repeat)


def withdraw(*, actor: User, statement_id: int, reason: str) -> Statement:
    """Takes back all that its file told of its account. The file stays, as evidence."""
    with Attempt(actor, actions.STATEMENT_WITHDRAWN) as attempt:
        statement = one(queries.statements(actor), pk=statement_id)
        work = attempt.lock(statement.account.fund_id, statement)
        require_role(actor, Role.OPERATOR)
        check_reason(reason)
        standing = statement.account.statements.filter(withdrawn_at=None)
        if not standing.filter(pk=statement.pk).exists():
            raise ALREADY_DECIDED()
        if standing.latest("pk").file_id != statement.file_id:
            raise refusals.NOT_THE_LATEST()
        withdrawn = standing.filter(file=statement.file_id)
        lines = Item.objects.filter(statement__in=withdrawn)
        if lines.exclude(request=None).exists():
            raise refusals.HAS_BOOKINGS()
        Match.objects.filter(items__in=lines).delete()
        lines.delete()
        withdrawn.update(withdrawn_at=work.now, reason=reason)
        work.log(actions.STATEMENT_WITHDRAWN, statement, reason=reason)
        matching.after_statements_change(work, statement.account, since=dt.date.min)
        return one(queries.statements(actor), pk=statement_id)


def _read(
    content: bytes, chosen: str, date: dt.date | None
) -> dict[CashAccount, list[list[BankDay]]]:
    """Each account's statements, oldest first, as the days that they cover."""
    statements = read_statements(content)
    if not statements:
        raise refusals.NO_STATEMENT()
    if len(statements) > MOST_STATEMENTS:
        raise refusals.TOO_MANY_STATEMENTS(limit=f"{MOST_STATEMENTS:,}")
    spellings = {text for each in statements for text in _spellings(each.account or chosen)}
    accounts = CashAccount.objects.select_related("fund").in_bulk(spellings, field_name="number")
    told = defaultdict(list)
    for statement in statements:
        if not (named := statement.account or chosen):
            raise refusals.ACCOUNT_NOT_NAMED(field="account")
        number = next((text for text in _spellings(named) if text in accounts), None)
        if number is None:
            raise refusals.UNKNOWN_ACCOUNT(account=_tidy(named))
        if chosen and number != chosen:
            raise refusals.OTHER_ACCOUNT(field="account", account=number, chosen=chosen)
        told[accounts[number]].append(statement)
    return {each: _periods(pages, date) for each, pages in told.items()}


def _periods(pages: Sequence[read.Statement], stated: dt.date | None) -> list[list[BankDay]]:
    today = clock.today()
    periods = (merging.days_of(each, today=today, stated=stated) for each in join_pages(pages))
    return sorted(periods, key=lambda days: days[0].date)


def _spellings(account: str) -> list[str]:
    """MT940 may put the bank's code before the number, and the currency after it."""
    number = _account_number(account)
    bare = re.sub(r"/?CNY$", "", number).rpartition("/")[2]
    return [number, bare]


def _account_number(text: str) -> str:
    return tidy_number(_tidy(text)).replace("-", "")


def _tidy(text: str, limit: int = LABEL_LIMIT) -> str:
    text = text[:limit]
    return (
        text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
    ).strip()


def _check_not_elsewhere(account: CashAccount, file: StoredFile) -> None:
    """A typed account is only the operator's word, and no two accounts have the same lines."""
    lock_until_commit(file.sha256)  # two funds share no lock
    same = Statement.objects.filter(file__sha256=file.sha256, withdrawn_at=None)
    if other := same.exclude(account=account).select_related("account").first():
        raise refusals.IMPORTED_ELSEWHERE(field="account", account=other.account.number)


def _imported_before(
    account: CashAccount, file: StoredFile, periods: Sequence[Sequence[BankDay]]
) -> list[Statement]:
    same = account.statements.filter(file__sha256=file.sha256, withdrawn_at=None)
    found = same.filter(last_date__in={days[-1].date for days in periods})
    return list(found.select_related("file", "imported_by").order_by("pk"))


def _add(
    work: FundWork,
    actor: User,
    account: CashAccount,
    file: StoredFile,
    periods: Sequence[Sequence[BankDay]],
) -> list[Statement]:
    history = _History(account, periods[0][0].date, max(days[-1].date for days in periods))
    statements, lines = [], []
    for days in periods:
        new = [line for day in days for line in history.add(day)]
        statement = Statement(
            account=account,
            file=file,
            first_date=days[0].date,
            last_date=days[-1].date,
            opening=days[0].opening,
            closing=days[-1].closing,
            line_count=sum(len(day.lines) for day in days),
            new_count=len(new),
            imported_by=actor,
            imported_at=work.now,
        )
        for line in new:
            line.statement = statement
        statements.append(statement)
        lines += new
    history.check_continuous()
    Statement.objects.bulk_create(statements)
    Item.objects.bulk_create(lines, batch_size=ROWS_PER_INSERT)
    for each in statements:
        work.log(
            actions.STATEMENT_IMPORTED,
            each,
            account=account.number,
            first_date=each.first_date,
            last_date=each.last_date,
            opening_amount=each.opening,
            closing_amount=each.closing,
            count=each.line_count,
            new_count=each.new_count,
            sha256=file.sha256,
        )
    matching.after_statements_change(work, account, since=history.first)
    return statements


class _History:
    """What is known of an account between two dates, and the balances on either side."""

    def __init__(self, account: CashAccount, first: dt.date, last: dt.date) -> None:
        self.account, self.first = account, first
        self.days: dict[dt.date, BankDay] = {}
        self.first_positions: dict[dt.date, int] = {}
        lines = defaultdict(list)
        known = Item.objects.filter(account=account, origin=Origin.BANK, date__range=(first, last))
        for item in known.order_by("date", "position"):
            self.first_positions.setdefault(item.date, item.position)
            lines[item.date].append(
                read.Entry(
                    date=item.date,
                    amount=item.amount,
                    counterparty_account=item.counterparty_account,
                )
            )
        covered: dict[dt.date, bool] = defaultdict(bool)
        overlapping = account.statements.filter(first_date__lte=last, last_date__gte=first)
        for each in overlapping.filter(withdrawn_at=None):
            for day in merging.dates_from(max(each.first_date, first), min(each.last_date, last)):
                covered[day] |= each.first_date < day < each.last_date

        rows = Day.objects.filter(account=account).order_by("date")
        before, onward = rows.filter(date__lt=first).last(), rows.filter(date__gte=first).first()
        self.previous_close = before.bank_closing if before else None
        if before:
            self.days[before.date] = BankDay(before.date, before.bank_closing)
        if onward:
            balance = onward.bank_opening
            for day, is_whole in sorted(covered.items()):
                self.days[day] = BankDay(day, balance, tuple(lines[day]), is_whole)
                balance = self.days[day].closing
        if after := rows.filter(date__gt=last).first():
            self.days[after.date] = BankDay(after.date, after.bank_opening)

    def add(self, day: BankDay) -> Iterator[Item]:
        """Yields the lines that were not known."""
        day = replace(day, lines=tuple(map(_tidied, day.lines)))
        known, eve = self.days.get(day.date), self.days.get(day.date - ONE_DAY)
        close = eve.closing if eve else self.previous_close if day.date == self.first else None
        merged, earlier = merging.merge(known, day, previous_close=close) if known else (day, 0)
        self.days[day.date] = merged
        start = self.first_positions[day.date] = self.first_positions.get(day.date, 0) - earlier
        taken = range(earlier, earlier + (len(known.lines) if known else 0))
        for n, (line, balance) in enumerate(zip(merged.lines, merged.balances[1:], strict=True)):
            if n not in taken:
                yield self._item(line, start + n, balance)

    def check_continuous(self) -> None:
        merging.check_continuous(self.days.values())

    def _item(self, line: read.Entry, position: int, balance: Decimal) -> Item:
        return Item(
            account=self.account,
            origin=Origin.BANK,
            date=line.date,
            amount=line.amount,
            number=_tidy(line.end_to_end_id),
            reference=_tidy(line.reference),
            counterparty_name=_tidy(line.counterparty_name),
            counterparty_account=line.counterparty_account,
            description=_tidy(line.description, DESCRIPTION_LIMIT),
            position=position,
            balance=balance,
            reversal=line.reversal,
            parts=plain([(_tidy(part.end_to_end_id), part.amount) for part in line.parts]),
        )


def _tidied(line: read.Entry) -> read.Entry:
    return replace(line, counterparty_account=_account_number(line.counterparty_account))
