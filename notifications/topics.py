"""What a message can be about. It is stored as a key with figures, and worded for its reader."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypedDict, cast

from django.utils.translation import gettext

from common import wording
from common.phrases import LABELLED_FIGURES, PHRASES, Figures, Phrase


@dataclass(frozen=True)
class Topic(Phrase):
    """`title` has no gaps, so nothing that anybody typed can reach a mail's subject."""

    title: str
    urgent: bool = False

    @cached_property
    def gaps(self) -> list[str]:
        return re.findall(r"%\((\w+)\)s", self.text)


class Item(TypedDict):
    """One of the records that a message is about."""

    number: str  # given by the portal; empty for a record that has none
    caption: str  # typed by somebody, so it stays in the portal
    link: str
    figures: Figures


def topic_of(key: str) -> Topic:
    return cast(Topic, PHRASES[key])


def describe(topic: Topic, figures: Figures) -> str:
    sentences = [wording.fill(topic.text, figures)] if topic.text else []
    sentences += [wording.sentence(r["key"], r["figures"]) for r in figures.get("reasons", [])]
    return " ".join(sentences)


def without_typed_text(figures: Figures) -> Figures:
    """For mail. Any text that a person typed could hold an account number."""
    return {name: _screened(name, value) for name, value in figures.items()}


def _screened(name: str, value: Any) -> Any:
    if isinstance(value, dict):
        return {"key": value["key"], "figures": without_typed_text(value["figures"])}
    if isinstance(value, list):
        return [_screened(name, each) for each in value]
    if not isinstance(value, str) or not value:
        return value
    is_measure = name in LABELLED_FIGURES or name.endswith(("amount", "_at", "date"))
    # The portal's own numbers have a hyphen, which an account number never has.
    is_record_number = name in ("number", "notice") and "-" in value
    return value if is_measure or is_record_number else gettext("(see the portal)")
