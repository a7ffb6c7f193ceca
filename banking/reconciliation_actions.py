"""What the trail calls each step of reconciling an account."""

from audit.actions import Action
from common.phrases import translatable as _

STATEMENT_IMPORTED = Action(
    "statement.imported",
    _("Import statement"),
    _(
        "%(first_date)s to %(last_date)s, closing at %(closing_amount)s. "
        "Lines: %(count)s, of which new: %(new_count)s."
    ),
)
STATEMENT_WITHDRAWN = Action("statement.withdrawn", _("Withdraw statement"), "%(reason)s")
LINES_MATCHED = Action(
    "reconciliation.matched", _("Bank lines matched"), _("Account %(account)s: %(count)s matched.")
)
BREAKS_FOUND = Action(
    "reconciliation.breaks_found", _("Breaks found"), _("New breaks up to %(date)s: %(count)s.")
)
MATCHED_BY_HAND = Action("reconciliation.matched_by_hand", _("Match by hand"), "%(reason)s")
UNMATCHED = Action("reconciliation.unmatched", _("Undo match"), "%(reason)s")
EXPLAINED = Action(
    "reconciliation.explained", _("Explain break"), _("%(problem)s, %(amount)s: %(reason)s")
)
SIGNED_OFF = Action(
    "reconciliation.signed_off",
    _("Sign off the day"),
    _("%(date)s closes at %(bank_amount)s at the bank and %(book_amount)s in the books."),
)
REOPENED = Action(
    "reconciliation.reopened",
    _("Signed-off day reopened"),
    _("%(date)s changed after it was signed off. Both sides must sign it off again."),
)
