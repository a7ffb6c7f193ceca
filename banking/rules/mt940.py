"""Reads SWIFT MT940 statements. A field that carries money is read in full or refused."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from banking.rules.statements import Entry, Statement, presumed_booking_date, real_reference
from common.tables import refusals
from common.tables.decoding import decode, marked_encoding
from common.tables.sheets import MOST_ROWS, quoted
from common.xml import BAD_VALUE, MISSING, REPEATED

_MOST_LINES = 20 * MOST_ROWS
_TAG = re.compile(r"(?:\{.*\{4:)?[ \t]*:(\d\d[A-Z]?|NS):(.*)", re.ASCII)
_FRAMING = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufeff]")
_AMOUNT = r"(?P<amount>\d{1,15},\d{0,4})"
_BALANCE = re.compile(
    rf"(?P<mark>[CD])(?P<date>\d{{6}})(?P<currency>[A-Z]{{3}}){_AMOUNT}", re.ASCII
)
_ENTRY = re.compile(
    rf"(?P<date>\d{{6}})(?P<booked>\d{{4}}| {{4}})?(?P<mark>R?[CD])[A-Z]? ?{_AMOUNT}"
    r"[NFS][A-Z0-9 ]{3}(?P<own>.*?)(?://(?P<bank>.*))?",
    re.ASCII,
)
# A reversed credit takes money out.
_SIGNS = {"C": 1, "RD": 1, "D": -1, "RC": -1}
_SEPA_WORD = re.compile(r"(EREF|KREF|MREF|CRED|DEBT|SVWZ|ABWA|ABWE)\+")
_SLASHED_WORD = re.compile(r"/(EREF|NAME|IBAN|REMI|BIC|TRTP|MARF|CSID|ORDP|BENM|ACCT|RTRN|PREF)/")


@dataclass
class _Field:
    tag: str
    line: int
    lines: list[str]

    def parse(self, pattern: re.Pattern[str]) -> re.Match[str]:
        if match := pattern.fullmatch(self.lines[0].strip()):
            return match
        raise self.invalid()

    def invalid(self) -> Exception:
        return BAD_VALUE(line=self.line, element=f":{self.tag}:", value=quoted(self.lines[0]))

    def date(self, digits: str) -> date:
        try:
            return date.fromisoformat("20" + digits)
        except ValueError:
            raise self.invalid() from None


def is_mt940(content: bytes) -> bool:
    start = content[:8192].decode(marked_encoding(content) or "latin-1", "ignore")
    return bool(re.search(r"[\r\n][ \t]*:(25|60[FM]):", start))


def read_mt940(content: bytes) -> list[Statement]:
    text = _FRAMING.sub("", decode(content, otherwise="latin-1"))
    if text.count(":61:") > MOST_ROWS or max(map(text.count, "\r\n")) > _MOST_LINES:
        raise refusals.TOO_MANY_ROWS(limit=f"{MOST_ROWS:,}")
    messages: list[list[_Field]] = []
    for field in _fields(text):
        if field.tag == "20" or not messages:
            messages.append([])
        messages[-1].append(field)
    if not messages:
        raise refusals.EMPTY()
    return [_statement(fields) for fields in messages]


def _fields(text: str) -> Iterator[_Field]:
    field = None
    for number, line in enumerate(re.split(r"\r*\n|\r", text), start=1):
        if match := _TAG.fullmatch(line[:2000]):
            yield (field := _Field(match[1], number, [match[2]]))
        elif line.strip() == "-" or line.startswith("-}"):
            field = None
        elif field and line.strip():
            field.lines.append(line)


def _statement(fields: list[_Field]) -> Statement:
    def only(tag: str) -> _Field:
        found = [field for field in fields if field.tag.startswith(tag)]
        if not found:
            raise MISSING(line=fields[-1].line, element=f":{tag}:")
        if len(found) > 1:
            raise REPEATED(line=found[1].line, element=f":{tag}:")
        return found[0]

    first, last = only("60"), only("62")
    opening, closing = first.parse(_BALANCE), last.parse(_BALANCE)
    opened, closed = first.date(opening["date"]), last.date(closing["date"])
    entries: list[tuple[_Field, list[str]]] = []
    for field in fields:
        if field.tag == "61":
            entries.append((field, []))
        elif field.tag == "86" and entries and field.line < last.line:
            entries[-1][1].extend(field.lines)
    return Statement(
        account=only("25").lines[0].strip(),
        currency=opening["currency"],
        opening=_signed(opening),
        closing=_signed(closing),
        opening_date=opened,
        closing_date=closed,
        reference=only("20").lines[0].strip(),
        entries=tuple(_entry(field, narrative, opened, closed) for field, narrative in entries),
        is_continuation=first.tag == "60M",
        other_currencies=frozenset({closing["currency"]} - {opening["currency"]}),
    ).with_running_balances()


def _entry(field: _Field, narrative: list[str], opened: date, closed: date) -> Entry:
    match = field.parse(_ENTRY)
    value_date = field.date(match["date"])
    if month_and_day := (match["booked"] or "").strip():
        booked = _booking_date(field, value_date, month_and_day)
    else:
        booked = presumed_booking_date(value_date, opened, closed)
    told = _narrative(narrative or field.lines[1:])
    own = match["own"].strip().removeprefix("KREF+")
    return Entry(
        date=booked,
        value_date=value_date,
        amount=_signed(match),
        reference=real_reference((match["bank"] or "").strip()),
        end_to_end_id=real_reference(told.get("EREF") or own),
        batch_id=told.get("KREF") or told.get("PREF", ""),
        counterparty_name=told.get("NAME", ""),
        counterparty_account=told.get("IBAN") or told.get("ACCT", ""),
        description=told.get("SVWZ") or told.get("REMI") or told["all"],
        reversal=match["mark"].startswith("R") or "RTRN" in told,
        row=field.line,
    )


def _booking_date(field: _Field, value_date: date, month_and_day: str) -> date:
    """It has no year, and may lie on the other side of New Year from the value date."""
    months_later = int(month_and_day[:2]) - value_date.month
    year = value_date.year + (months_later < -6) - (months_later > 6)
    return field.date(f"{year % 100:02}{month_and_day}")


def _narrative(lines: list[str]) -> dict[str, str]:
    """The parts of field 86, in the two structures that banks use: ?20... and /NAME/..."""
    joined = "".join(lines).strip()
    if not re.match(r"\d{3}\?\d\d", joined):
        plain = " ".join(" ".join(lines).split())
        return _labelled(_SLASHED_WORD, joined) | {"all": plain}
    numbered = re.findall(r"\?(\d\d)([^?]*)", joined)

    def part(*starts: str) -> str:
        return "".join(text for key, text in numbered if key.startswith(starts)).strip()

    purpose = part("2", "6")
    named = {"NAME": part("32", "33"), "IBAN": part("31"), "all": purpose or part("00")}
    return _labelled(_SEPA_WORD, purpose) | named


def _labelled(word: re.Pattern[str], text: str) -> dict[str, str]:
    _before, *pieces = word.split(text)
    values = (piece.partition("MTLG:")[0].strip(" /") for piece in pieces[1::2])
    return dict(zip(pieces[::2], values, strict=True))


def _signed(match: re.Match[str]) -> Decimal:
    return _SIGNS[match["mark"]] * Decimal(match["amount"].replace(",", ".")) + 0
