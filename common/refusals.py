"""How a service says no, and the grounds that all apps share."""

from dataclasses import dataclass
from http import HTTPStatus

from common.phrases import Figures, Phrase, plain
from common.phrases import translatable as _


@dataclass(frozen=True)
class Ground(Phrase):
    """A reason to refuse. Calling it with its figures makes the exception to raise."""

    status: HTTPStatus

    def __call__(self, *, field: str | None = None, **figures: object) -> "Refusal":
        return Refusal(self, plain(figures), field)


class Refusal(Exception):
    def __init__(self, ground: Ground, figures: Figures, field: str | None = None) -> None:
        super().__init__(ground.key, figures)
        self.ground = ground
        self.figures = figures
        self.field = field

    @property
    def code(self) -> str:
        return self.ground.code

    @property
    def as_figure(self) -> Figures:
        """To be stored, or to fill a gap in another phrase."""
        return {"key": self.ground.key, "figures": self.figures}


def bad_input(key: str, text: str) -> Ground:
    return Ground(key, text, HTTPStatus.BAD_REQUEST)


def forbidden(key: str, text: str) -> Ground:
    return Ground(key, text, HTTPStatus.FORBIDDEN)


def conflict(key: str, text: str) -> Ground:
    return Ground(key, text, HTTPStatus.CONFLICT)


NOT_FOUND = Ground(
    "not_found",
    _("There is no such record, or it belongs to another firm."),
    HTTPStatus.NOT_FOUND,
)
REQUIRED = bad_input("required", _("This must be filled in."))
IMPLAUSIBLE_YEAR = bad_input("invalid_date", _("The year must lie between 2000 and 2099."))
KEY_REUSED = conflict(
    "idempotency_conflict",
    _("This request was already made with different content. Nothing new was created."),
)
SAME_PERSON = forbidden(
    "same_person", _("You took the previous step yourself. A different person must take this one.")
)
ALREADY_DECIDED = conflict(
    "wrong_state/decided", _("This has already been dealt with. The page now shows the outcome.")
)
