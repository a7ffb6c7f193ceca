from common.phrases import translatable as _
from common.refusals import bad_input, conflict

UNKNOWN_ACCOUNT = bad_input("unknown_account", _("This fund has no such cash account."))
NO_ACCOUNT = conflict(
    "no_account", _("This fund has no cash account yet. The custodian must open one first.")
)
CANNOT_COVER = conflict(
    "insufficient_funds/cannot_cover",
    _(
        "The account is short by %(short_amount)s, even with every reservation taken back "
        "that is not already being paid."
    ),
)
MORE_THAN_FROZEN = conflict("more_than_frozen", _("Only %(frozen_amount)s is frozen."))
ALREADY_OPENED = conflict(
    "wrong_state/opened",
    _("This account already has entries, so it cannot take an opening balance."),
)
ALREADY_RECEIVED = conflict(
    "wrong_state/received", _("The money expected as %(reference)s has already arrived.")
)
