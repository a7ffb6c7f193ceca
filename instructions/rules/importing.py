"""Whether a file's rows can become instructions. Whatever is found is marked on its row."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from common.bank_details import BANK_CODE_DOUBTFUL, bank_code_is_doubtful
from common.digests import digest_of
from common.money import FEN
from common.phrases import Labelled, Phrase
from common.phrases import translatable as _
from common.refusals import Refusal, bad_input, conflict
from common.tables.results import Row
from common.tables.sheets import quoted
from funds.rules.calendar import Calendar
from funds.rules.terms import Terms
from funds.rules.timing import Deadlines, Verdict, deadlines
from funds.rules.vocabulary import Kind
from instructions.refusals import CLEARING_BY_CUSTODIAN
from instructions.rules.content import (
    ONLY_FOR_KIND,
    Content,
    FeeType,
    likeness,
    particulars_not_for,
)
from instructions.rules.reading import InstructionFile, fund_of
from instructions.rules.reading.columns import COLUMNS
from ledger.refusals import NO_ACCOUNT, UNKNOWN_ACCOUNT


class ImportState(Labelled):
    READING = "reading", _("Being read")
    FAULTY = "faulty", _("Cannot be imported")
    READY = "ready", _("Ready to import")
    IMPORTING = "importing", _("Being imported")
    IMPORTED = "imported", _("Imported")


UNKNOWN_FUND = bad_input("unknown_fund", _("Your firm has no fund with the code %(code)s."))
OTHER_FUND = bad_input(
    "other_fund", _("This row is for fund %(code)s, but fund %(chosen)s was chosen for the file.")
)
NO_FUND_HAS_ACCOUNT = bad_input(
    "unknown_account/any_fund", _("This is not an account of any of your firm's funds.")
)
UNCHECKED = bad_input(
    "unchecked_row", _("This row could not be checked. Type it again, or enter it by hand.")
)
GAVE_UP = bad_input(
    "import_failed",
    _("The portal could not finish this file, and imported nothing. Split it and try again."),
)
NOT_READY = conflict("wrong_state/import", _("This file is not ready to be imported."))
PREVIEW_CHANGED = conflict(
    "stale_digest/import",
    _("The checks now find something that you have not seen. Nothing was imported."),
)
UNACKNOWLEDGED = conflict("unacknowledged_warning", _("First acknowledge this: %(warning)s"))

# Cautions on a row.
UNREGISTERED = bad_input(
    "unregistered_payee/row",
    _("The payee is not on the fund's register, so the custodian will hold it."),
)
LIKE_INSTRUCTION = bad_input(
    "suspected_duplicate/existing", _("%(number)s has the same payee account, amount and date.")
)
LIKE_ROW = bad_input(
    "suspected_duplicate/row", _("Row %(row)s has the same payee account, amount and date.")
)
PAST_CUTOFF = bad_input(
    "past_cutoff/row", _("Its cut-off has passed, so the custodian need not pay it on that date.")
)

# Warnings about the whole file.
SAME_FILE = Phrase(
    "repeated_import/file",
    _(
        "%(person)s imported this same file at %(imported_at)s. "
        "Importing it again could pay everything twice."
    ),
)
SAME_ROWS = Phrase(
    "repeated_import/rows",
    _(
        "%(person)s imported these same payments from %(name)s at %(imported_at)s. "
        "Importing them again could pay everything twice."
    ),
)
SUMMARIES = (
    Phrase(
        "bank_code_check_digit/rows",
        _("Rows whose CNAPS code fails its check digit: %(count)s. Check those codes."),
    ),
    Phrase(
        "suspected_duplicate/rows",
        _("Rows that look like another payment, which the custodian will hold: %(count)s."),
    ),
    Phrase(
        "unregistered_payee/rows",
        _("Rows whose payee is not on the register, which the custodian will hold: %(count)s."),
    ),
    Phrase("past_cutoff/rows", _("Rows whose cut-off has already passed: %(count)s.")),
)
TO_ACKNOWLEDGE = (SAME_FILE.code, BANK_CODE_DOUBTFUL.code)

Likeness = tuple[str, str, Decimal, date]  # fund code, payee account, amount, payment date

_ELEMENTS = {each.name for each in fields(Content)}
_HEADINGS = {column.name: f"{column.headings[0]} ({column.name})" for column in COLUMNS}
_SOUND_ELEMENTS: dict[str, Any] = {
    "kind": Kind.OTHER,
    "amount": FEN,
    "payment_date": date.min,
    "payee_bank_code": "0" * 12,
    **dict.fromkeys(("payee_name", "payee_account", "payee_bank", "purpose"), "0"),
}
_SOUND_PARTICULARS = {
    "fee_type": FeeType.CUSTODY,
    "fee_month": "2000-01",
    "share_class": "A",
    "trade_number": "0",
}


@dataclass(frozen=True)
class KnownFund:
    code: str
    name: str
    terms: Terms
    calendar: Calendar
    main_account: str
    accounts: Collection[str]
    register: Collection[tuple[str, str, str]]


@dataclass(frozen=True)
class Accepted:
    row: int
    content: Content  # with its paying account filled in


@dataclass
class Examination:
    funds: Mapping[str, KnownFund]  # those of the importer's firm, by code
    existing: Mapping[Likeness, str]  # the numbers of instructions that a row could repeat
    chosen: str
    now: datetime
    accepted: dict[str, list[Accepted]] = field(default_factory=dict)  # by fund code
    cautioned: Counter[str] = field(default_factory=Counter)  # rows, by the caution's code

    def __post_init__(self) -> None:
        self._owners = {number: fund for fund in self.funds.values() for number in fund.accounts}
        self._first_rows: dict[Likeness, int] = {}
        self._deadlines: dict[object, Deadlines] = {}

    def examine(self, file: InstructionFile) -> None:
        contents = {id(each.row): each.content for each in file.instructions}
        for row in file.table.records:
            if (content := contents.get(id(row))) is None:
                _mark_other_elements(row)
            if row.values.get("kind") is Kind.CLEARING:
                row.refuse(CLEARING_BY_CUSTODIAN(field="kind"))
            fund = self._fund(row)
            due = self._check_timing(row, fund) if fund else None
            if fund and due and content and not row.problems:
                self._caution(row, fund, content, due)
                whole = replace(content, account=content.account or fund.main_account)
                self.accepted.setdefault(fund.code, []).append(Accepted(row.number, whole))
            elif not row.problems:  # a payment must never drop out of its file unseen
                row.refuse(UNCHECKED())
            _name_absent_columns(row)

    @property
    def digest(self) -> str:
        """The same for the same payments, in any order, format or spelling."""
        payments = (each.content for rows in self.accepted.values() for each in rows)
        return digest_of(sorted(map(_essence, payments)))

    def _fund(self, row: Row) -> KnownFund | None:
        code, account = fund_of(row, self.chosen, self.funds), row.values.get("account")
        fund = self.funds.get(code) if code else self._owners.get(account or "")
        if fund is None:
            if code:
                row.refuse(UNKNOWN_FUND(field="fund", code=quoted(code)))
            elif account:
                row.refuse(NO_FUND_HAS_ACCOUNT(field="account"))
        elif self.chosen not in ("", fund.code):
            row.refuse(OTHER_FUND(field="fund", code=fund.code, chosen=self.chosen))
        elif account and account not in fund.accounts:
            row.refuse(UNKNOWN_ACCOUNT(field="account"))
        elif not (account or fund.main_account):
            row.refuse(NO_ACCOUNT(field="fund"))
        return fund

    def _check_timing(self, row: Row, fund: KnownFund) -> Deadlines | None:
        day, arrive_by = row.values.get("payment_date"), row.values.get("arrive_by")
        today, kind = self.now.date(), row.values.get("kind", Kind.OTHER)
        if due := self._deadlines.get(key := (fund.code, kind, day, arrive_by)):
            return due
        try:
            if day:
                fund.calendar.check_payment_date(day, today=today)
        except Refusal as refusal:
            row.refuse(refusal)
            day = None
        try:
            # An arrival time is judged even where the date is wrong, on a day that is not.
            due = deadlines(
                fund.terms, fund.calendar, kind, day or fund.calendar.on_or_after(today), arrive_by
            )
        except Refusal as refusal:
            row.refuse(refusal)
        if day and due:
            self._deadlines[key] = due
            return due
        return None

    def _caution(self, row: Row, fund: KnownFund, content: Content, due: Deadlines) -> None:
        found = []
        if bank_code_is_doubtful(code := content.payee_bank_code):
            found.append(BANK_CODE_DOUBTFUL(field="payee_bank_code", bank_code=code))
        key = fund.code, *likeness(content)
        if key in self.existing:
            found.append(LIKE_INSTRUCTION(field="amount", number=self.existing[key]))
        elif key in self._first_rows:
            found.append(LIKE_ROW(field="amount", row=self._first_rows[key]))
        self._first_rows.setdefault(key, row.number)
        if content.destination not in fund.register:
            found.append(UNREGISTERED(field="payee_name"))
        if due.verdict(self.now) is Verdict.PAST_CUTOFF:
            found.append(PAST_CUTOFF(field="payment_date"))
        for caution in found:
            row.caution(caution)
            self.cautioned[caution.code] += 1


def _essence(content: Content) -> str:
    """What moves the money. A corrected purpose or remark does not make it another payment."""
    where = f"{content.account} {content.payee_account.upper()}"
    return f"{where} {content.amount:.2f} {content.payment_date}"


def _mark_other_elements(row: Row) -> None:
    """A check stops at its first fault. With a sound value in that place, it finds the next."""
    trial: dict[str, Any] = {name: v for name, v in row.values.items() if name in _ELEMENTS}
    for name in particulars_not_for(Kind.OTHER) if "kind" not in trial else ():
        trial.pop(name, None)
    trial = _SOUND_ELEMENTS | trial
    for _each in _ELEMENTS:
        try:
            Content(**trial).check()
        except Refusal as refusal:
            row.refuse(refusal)
            name, sound = refusal.field or "", _SOUND_ELEMENTS | _SOUND_PARTICULARS
            trial.pop(name, None)
            if name in sound and refusal.ground is not ONLY_FOR_KIND:
                trial[name] = sound[name]
        else:
            return


def _name_absent_columns(row: Row) -> None:
    """A fault in a column that the file lacks is named as its heading would have to be."""
    row.problems[:] = [
        replace(each, column=_HEADINGS.get(each.column, "")) if each.position is None else each
        for each in row.problems
    ]
