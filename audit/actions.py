"""The vocabulary of the trail. Each app declares its own actions."""

from dataclasses import dataclass

from common.phrases import translatable as _

ACTIONS: dict[str, "Action"] = {}


@dataclass(frozen=True)
class Action:
    """`code` is stored and never changes. `detail` is filled from the event's data."""

    code: str
    text: str
    detail: str = ""

    def __post_init__(self) -> None:
        if ACTIONS.setdefault(self.code, self) != self:
            raise ValueError(f"Two actions have the code {self.code!r}.")


REFUSED = Action("attempt.refused", _("Attempt refused"))
CHAIN_VERIFIED = Action(
    "chain.verified", _("Chain verified"), _("All %(length)s events of %(chain)s are intact.")
)
CHAIN_BROKEN = Action(
    "chain.broken", _("Chain found broken"), _("%(chain)s breaks at event %(sequence)s.")
)
