"""Figures and phrases in the reader's language."""

import re
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext, gettext_lazy, pgettext
from django_stubs_ext import StrOrPromise

from common.business_time import ZONE
from common.money import format_amount
from common.phrases import LABELLED_FIGURES, PHRASES, Figures, Labelled
from common.refusals import Refusal

NOTHING = "—"


def label(member: Labelled) -> str:
    return gettext(member.text)


def choices(members: Iterable[Labelled]) -> list[tuple[str, StrOrPromise]]:
    return [(member.value, gettext_lazy(member.text)) for member in members]


def listed(items: Iterable[str]) -> str:
    return pgettext("between the items of a list", ", ").join(items)


def format_instant(moment: datetime, pattern: str = "%Y-%m-%d %H:%M:%S") -> str:
    return moment.astimezone(ZONE).strftime(pattern)


def fill(text: str, figures: Figures) -> str:
    """Only the figures that the text names are shown: an event also holds data for programs."""
    names = re.findall(r"%\((\w+)\)", text)
    return gettext(text) % {name: _show(name, figures.get(name)) for name in names}


def sentence(key: str, figures: Figures) -> str:
    return fill(PHRASES[key].text, figures)


def explain(refusal: Refusal) -> str:
    return fill(refusal.ground.text, refusal.figures)


def recital(items: list[Figures | str]) -> str:
    """Stored phrases and plain text, as one list. Empty if there are none."""
    return listed(_show("", item) for item in items)


def _show(name: str, value: Any) -> str:
    """A figure's name says what it is: `..._at` an instant, `...amount` money."""
    if value in (None, "", []):
        return NOTHING
    if isinstance(value, dict):
        return sentence(value["key"], value["figures"])
    if isinstance(value, list):
        return listed(_show(name, item) for item in value)
    if name in LABELLED_FIGURES:
        return label(LABELLED_FIGURES[name](value))
    if name.endswith("_at"):
        return format_instant(datetime.fromisoformat(value))
    if name.endswith("amount"):
        return format_amount(Decimal(value))
    return str(value)
