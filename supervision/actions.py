from typing import NamedTuple

from audit.actions import Action
from common.phrases import translatable as _
from supervision.rules.corrections import Move

_PAYEE = _("%(payee_name)s, account %(payee_account)s.")

PAYEE_PROPOSED = Action("payee.proposed", _("Propose payee"), _PAYEE)
PAYEE_CONFIRMED = Action("payee.confirmed", _("Confirm payee"), _PAYEE)
PAYEE_REMOVED = Action("payee.removed", _("Remove payee"), _PAYEE)


class EntryActions(NamedTuple):
    proposed: Action
    confirmed: Action
    removal_asked: Action
    kept: Action
    removed: Action


_NAME = _("%(list_kind)s: %(name)s.")
_NAME_AND_REASON = _("%(list_kind)s: %(name)s. Reason: %(reason)s")
_DEPOSIT = _("%(deposit_type)s of %(amount)s at %(name)s, maturing on %(maturity_date)s.")
_CONSENT = _("Up to %(amount)s to %(name)s, until %(last_date)s.")
_SUM_AND_REASON = _("%(name)s, %(amount)s. Reason: %(reason)s")

LISTING = EntryActions(
    Action("listing.proposed", _("Propose a name for a list"), _NAME),
    Action("listing.confirmed", _("Confirm a name on a list"), _NAME),
    Action("listing.removal_asked", _("Ask to remove a name from a list"), _NAME_AND_REASON),
    Action("listing.kept", _("Keep a name on a list"), _NAME_AND_REASON),
    Action("listing.removed", _("Remove a name from a list"), _NAME_AND_REASON),
)
DEPOSIT = EntryActions(
    Action("deposit.entered", _("Enter a deposit"), _DEPOSIT),
    Action("deposit.confirmed", _("Put a deposit on the register"), _DEPOSIT),
    Action("deposit.removal_asked", _("Ask to end a deposit"), _SUM_AND_REASON),
    Action("deposit.kept", _("Keep a deposit on the register"), _SUM_AND_REASON),
    Action("deposit.removed", _("End a deposit"), _SUM_AND_REASON),
)
_CONSENT_ENDED = Action("consent.removed", _("End or refuse a consent"), _SUM_AND_REASON)
# Ending a consent takes one person, so asking for that or refusing it can only be an attempt.
CONSENT = EntryActions(
    Action("consent.asked", _("Ask for consent to pay a related party"), _CONSENT),
    Action("consent.given", _("Consent to paying a related party"), _CONSENT),
    _CONSENT_ENDED,
    _CONSENT_ENDED,
    _CONSENT_ENDED,
)

CORRECTION_RAISED = Action(
    "correction.raised",
    _("Raise a correction notice"),
    _("%(number)s: %(title)s. Reply by %(reply_date)s; correct by %(correction_date)s."),
)
CORRECTION_MOVES = {
    move: Action(f"correction.{move}", move.text, _("%(number)s: %(text)s")) for move in Move
}
