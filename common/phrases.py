"""Sentences that are stored as a key with figures, and put into words only for a reader.

The trail and the check results outlive any wording and are read in two languages, so they hold
keys. This module is pure, so that rules can use it; `common.wording` makes the sentences.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from enum import Enum, StrEnum
from typing import Any, Self, TypeVar
from uuid import UUID

from common.business_time import ZONE

Figures = dict[str, Any]

PHRASES: dict[str, "Phrase"] = {}
LABELLED_FIGURES: dict[str, type["Labelled"]] = {}


def translatable(text: str) -> str:
    """Mark text for the catalogue without translating it yet. Import it as `_`."""
    return text


@dataclass(frozen=True)
class Phrase:
    """A sentence with named gaps. Keys are stored, so one is never renamed or reused."""

    key: str
    text: str

    def __post_init__(self) -> None:
        if PHRASES.setdefault(self.key, self) != self:
            raise ValueError(f"Two phrases have the key {self.key!r}.")

    @property
    def code(self) -> str:
        """What programs see: `no_authority/limit` and `no_authority/kind` share one code."""
        return code_of(self.key)


def code_of(key: str) -> str:
    return key.partition("/")[0]


class Labelled(StrEnum):
    """An enumeration whose members are declared as `NAME = "value", _("Label")`."""

    text: str

    def __new__(cls, value: str, text: str = "") -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        member.text = text
        return member


L = TypeVar("L", bound=type[Labelled])


def shown_for(figure: str) -> Callable[[L], L]:
    """Have phrases show the figure of this name by its label in the decorated enumeration."""

    def register(enumeration: L) -> L:
        LABELLED_FIGURES[figure] = enumeration
        return enumeration

    return register


_ALREADY_PLAIN = frozenset({str, int, bool, type(None)})


def plain(value: object) -> Any:
    """Turn a value into JSON types that come back from the database exactly as they went in."""
    if type(value) in _ALREADY_PLAIN:
        return value
    match value:
        # First, and with no call for what is plain already: every event passes here twice.
        case dict():
            return {
                key if type(key) is str else plain(key): item if type(item) is str else plain(item)
                for key, item in value.items()
            }
        case list() | tuple():
            return [plain(item) for item in value]
        case Enum():
            return plain(value.value)
        case int() | str():
            return value
        case Decimal():
            return f"{value:.2f}" if value == round(value, 2) else f"{value:f}"
        case datetime():
            return value.astimezone(ZONE).isoformat()
        case time():
            return value.isoformat("minutes")
        case date() | UUID():
            return str(value)
        case Mapping():
            return plain(dict(value))
    raise TypeError(f"A {type(value).__name__} cannot be stored exactly.")
