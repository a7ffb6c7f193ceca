from audit.actions import Action
from common.phrases import translatable as _

_PAYEE = _("%(payee_name)s, account %(payee_account)s.")

PAYEE_PROPOSED = Action("payee.proposed", _("Propose payee"), _PAYEE)
PAYEE_CONFIRMED = Action("payee.confirmed", _("Confirm payee"), _PAYEE)
PAYEE_REMOVED = Action("payee.removed", _("Remove payee"), _PAYEE)
