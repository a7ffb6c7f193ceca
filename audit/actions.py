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
KEY_INTRODUCED = Action(
    "chain.key_introduced", _("Start signing with a new key"), _("Fingerprint: %(fingerprint)s")
)
RECORDS_DISAGREE = Action(
    "chain.records_disagree",
    _("Records found to disagree with the trail"),
    _("%(chain)s: disagreements found: %(count)s."),
)
PACK_REQUESTED = Action("pack.requested", _("Ask for an evidence pack"))
PACK_MADE = Action(
    "pack.made", _("Make an evidence pack"), _("Events: %(count)s. SHA-256: %(pack_digest)s")
)
PACK_DOWNLOADED = Action("pack.downloaded", _("Download an evidence pack"))
