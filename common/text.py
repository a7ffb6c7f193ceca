"""Checks on text that people type."""

import unicodedata

from common.phrases import translatable as _
from common.refusals import REQUIRED, bad_input

NAME_LIMIT = 60
REFERENCE_LIMIT = 35
REASON_LIMIT = 500
REQUEST_KEY_LIMIT = 200

TOO_LONG = bad_input(
    "too_long", _("At most %(limit)s characters fit here; this has %(length)s. Shorten it.")
)
HIDDEN_CHARACTER = bad_input(
    "invalid_character",
    _(
        "Character %(position)s is an invisible or control character (U+%(point)s). "
        "Delete it, or type the text again rather than pasting it."
    ),
)

_HALF_WIDTH = {point: point - 0xFEE0 for point in range(0xFF01, 0xFF5F)} | {0x3000: 0x20}
# Controls, lone surrogates, line breaks, and formatting marks that can disguise a payee's name.
_HIDDEN_CATEGORIES = {"Cc", "Cs", "Cf", "Zl", "Zp"}
_NOT_ALLOWED_IN_XML = "\ufffe\uffff"


def to_half_width(text: str) -> str:
    """Undo a Chinese keyboard's full-width digits and letters, and change nothing else."""
    return text.translate(_HALF_WIDTH)


def check_text(
    text: str, limit: int, *, field: str | None = None, required: bool = True, lines: bool = False
) -> None:
    if required and not text.strip():
        raise REQUIRED(field=field)
    if len(text) > limit:
        raise TOO_LONG(field=field, limit=limit, length=len(text))
    if text.isprintable():
        return
    for position, character in enumerate(text, start=1):
        hidden = unicodedata.category(character) in _HIDDEN_CATEGORIES
        if (hidden or character in _NOT_ALLOWED_IN_XML) and not (lines and character in "\r\n"):
            raise HIDDEN_CHARACTER(field=field, position=position, point=f"{ord(character):04X}")


def check_reason(reason: str, *, field: str = "reason") -> None:
    check_text(reason, REASON_LIMIT, field=field, lines=True)


def check_request_key(key: str) -> None:
    check_text(key, REQUEST_KEY_LIMIT, required=False)
