"""The types of cell. Each is a function from a filled cell to its value, or to a refusal."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Generic, TypeVar

from common.bank_details import tidy_number
from common.tables import refusals
from common.tables.sheets import EXCEL_DIGITS, Cell, quoted, shown
from common.tables.units import POWERS, SCALE
from common.text import HIDDEN_CHARACTER, to_half_width

T = TypeVar("T")
CellType = Callable[[Cell], object]

_LONGEST_NUMBER = 50
_MOST_WHOLE_DIGITS = 16
_EXPONENT = re.compile(r"\d([.,]\d+[eE]\+?|[eE]\+)\d+")
_PLAIN = re.compile(r"\d{1,12}\.\d\d", re.ASCII)
_AS_A_NUMBER = re.compile(r"\d+\.0+|\d{1,3}(,\d{3})+(\.0+)?", re.ASCII)
_SCIENTIFIC = re.compile(r"-?\d\.\d{1,20}[eE]\+?\d\d?", re.ASCII)
_YUAN = r"(?:(?:人民币|RMB|CNY|CN)? ?:? ?[¥￥]?)"
# Separators must stand every three digits: "12,34" could be a slip or a decimal comma.
_NUMBER = re.compile(
    rf"(?P<lead>[-+(]?) ?{_YUAN} ?(?P<inner>[-+(]?)"
    r"(?P<figures>(?:[1-9]\d{0,2}(?P<gap>[, '])\d{3}(?:(?P=gap)\d{3})*|\d+)(?:\.\d*)?|\.\d+)"
    rf" ?(?P<scale>{SCALE})?(?P<yuan>元整?)? ?{_YUAN}(?P<tail>[-)]?)",
    re.ASCII | re.IGNORECASE,
)
_SIGNS = {"": 1, "+": 1, "-": -1, "()": -1}
_TYPOGRAPHY = str.maketrans("\u2212\u00a0\u202f\u2009\u2019", "-   '")


@lru_cache(maxsize=4096)
def key_of(name: str) -> str:
    """What is left of a name without its case, width, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def text(cell: Cell) -> str:
    """As typed, except that a cell which wraps becomes one line."""
    value = shown(cell)
    if isinstance(cell, Decimal) and cell.adjusted() >= EXCEL_DIGITS:
        raise refusals.DIGITS_LOST(value=quoted(cell))
    if "\ufffd" in value or value.startswith("???"):
        raise refusals.GARBLED(value=quoted(cell))
    if not value.isprintable():
        value = " ".join(filter(None, re.split(r"[\r\n\t]+", value.replace("\u00a0", " "))))
        if control := re.search(r"[\x00-\x1f]", value):
            raise HIDDEN_CHARACTER(position=control.end(), point=f"{ord(control[0]):04X}")
    return value


def code(cell: Cell) -> str:
    """An account or a code, in which every digit counts."""
    if isinstance(cell, str) and cell.isascii() and cell.isdigit():
        return cell
    if not isinstance(cell, str | Decimal):
        raise refusals.NOT_A_CODE(value=quoted(cell))
    value = tidy_number(text(cell)).lstrip("'`‘’")
    if whole := _AS_A_NUMBER.fullmatch(value):
        value = value.partition(".")[0].replace(",", "")
    if _EXPONENT.fullmatch(value) or (whole and len(value) > EXCEL_DIGITS):
        raise refusals.DIGITS_LOST(value=quoted(cell))
    if isinstance(cell, Decimal) and not value.isdigit():
        raise refusals.NOT_A_CODE(value=quoted(cell))
    return value


def may_have_lost_digits(cell: Cell) -> bool:
    """A number keeps no leading zero, and a CSV that Excel saved ends a long one in zeros."""
    return isinstance(cell, Decimal) or bool(re.fullmatch(r"[1-9]\d{14}0{3,}", shown(cell)))


@dataclass(frozen=True)
class Number:
    """An exact Decimal. `scaled` numbers follow the table's unit; `summed` ones, its totals."""

    places: int
    scaled: bool = False
    summed: bool = False

    def __call__(self, cell: Cell, power: int | None = None) -> Decimal:
        if self.places == 2 and not power and isinstance(cell, str) and _PLAIN.fullmatch(cell):
            return Decimal(cell)
        number, own_power = self._figures(cell)
        if own_power is not None and power and own_power != power:
            raise refusals.UNITS_DISAGREE()
        power = own_power or power or 0
        number = number.scaleb(power)
        if number.adjusted() >= _MOST_WHOLE_DIGITS:
            raise refusals.NOT_A_NUMBER(value=quoted(cell))
        # Elsewhere in the world, 1.400 is fourteen hundred.
        grouped = self.places < 3 and not power and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", str(cell))
        if grouped or number != (rounded := round(number, self.places)):
            raise refusals.TOO_MANY_DECIMALS(value=str(number), places=self.places)
        return rounded + 0  # which turns -0.00 into 0.00

    def _figures(self, cell: Cell) -> tuple[Decimal, int | None]:
        if isinstance(cell, Decimal):
            if cell.adjusted() >= EXCEL_DIGITS - self.places:
                raise refusals.DIGITS_LOST(value=quoted(cell))
            return cell, None
        spelled = to_half_width(shown(cell)).translate(_TYPOGRAPHY).lstrip("'`")
        if _SCIENTIFIC.fullmatch(spelled):
            # 5.14E+07 is a rounded display. One that reaches the last place has lost nothing.
            if self.scaled and int(Decimal(spelled).as_tuple().exponent) <= -self.places:
                return Decimal(spelled), 0
            raise refusals.NOT_A_NUMBER(value=quoted(cell))
        match = _NUMBER.fullmatch(spelled) if len(spelled) <= _LONGEST_NUMBER else None
        sign = match and _SIGNS.get(match["lead"] + match["inner"] + match["tail"])
        if not match or not sign or sum(map(str.isdigit, spelled)) > 27:
            raise refusals.NOT_A_NUMBER(value=quoted(cell))
        number = sign * Decimal(re.sub("[, ']", "", match["figures"]))
        has_unit = match["scale"] or match["yuan"]
        return number, POWERS[match["scale"] or ""] if has_unit else None


MONEY = Number(2, scaled=True, summed=True)
BALANCE = Number(2, scaled=True)


def whole_number(cell: Cell) -> int:
    return int(Number(0)(cell))


class Choice(Generic[T]):
    """One of some values, each known by itself and by its names, the usual one first."""

    def __init__(self, names: Mapping[T, Sequence[str]]) -> None:
        self.usual = [each[0] for each in names.values()]
        self._values = {
            key_of(name): value for value, each in names.items() for name in (str(value), *each)
        }

    def get(self, name: str) -> T | None:
        return self._values.get(key_of(name[:100]))

    def __call__(self, cell: Cell) -> T:
        if (value := self.get(shown(cell))) is None:
            raise refusals.NOT_A_CHOICE(value=quoted(cell), choices=self.usual)
        return value
