"""The lists of names that a fund's payments are compared with."""

from dataclasses import dataclass

from common.phrases import Labelled, shown_for
from common.phrases import translatable as _
from common.refusals import bad_input
from common.tables.cells import key_of
from common.text import NAME_LIMIT, check_text

MOST_AT_ONCE = 500

NOT_A_NAME = bad_input("invalid_name", _("A name needs at least one letter or character."))
LICENCE_FOR_BANKS = bad_input(
    "not_for_this_list", _("Only a deposit bank can have a custody licence.")
)


@shown_for("list_kind")
class ListKind(Labelled):
    COUNTERPARTY = "counterparty", _("Interbank counterparties")
    DEPOSIT_BANK = "deposit_bank", _("Deposit banks")
    RELATED_PARTY = "related_party", _("Related parties")


class Standing(Labelled):
    """Of a name on a list, a deposit or a consent."""

    PROPOSED = "proposed", _("Awaiting confirmation")
    IN_FORCE = "in_force", _("In force")
    LEAVING = "leaving", _("Removal awaiting confirmation")
    LAPSED = "lapsed", _("Past its last day")
    REMOVED = "removed", _("Removed")
    DROPPED = "dropped", _("Dropped before confirmation")


def name_key(name: str) -> str:
    """Names match whatever their case, width, spaces and punctuation."""
    return key_of(name)


def check_name(name: str) -> None:
    check_text(name, NAME_LIMIT, field="name")
    if not name_key(name):
        raise NOT_A_NAME(field="name")


@dataclass(frozen=True)
class Party:
    list_kind: ListKind
    name: str
    licensed: bool = False  # a bank that may itself be a fund's custodian

    @property
    def identity(self) -> tuple[str, str]:
        return self.list_kind, name_key(self.name)

    def check(self) -> None:
        check_name(self.name)
        if self.licensed and self.list_kind is not ListKind.DEPOSIT_BANK:
            raise LICENCE_FOR_BANKS(field="licensed")
